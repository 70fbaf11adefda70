"""A result's folder is whole or absent, whoever else writes to it and whenever the writer dies."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from small import ROOT, project, quiet, run_apart

import fsopensees
from fsopensees import InputError
from fsopensees.cli.commands import app
from fsopensees.storage import replacement
from fsopensees.storage.folder import OUTPUTS, RESULT, claimed
from fsopensees.storage.replacement import INCOMING

OLD, NEW = (ROOT / f"tests/storage/format-1-{name}.json" for name in ("sizes", "nonlinear"))
OWN = {"notes.txt": b"mine", "drawings/north.txt": b"mine too"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def in_sight(folder):
    """What an engineer would open. result.json also names its folder, so its design stands for it."""
    found = {name: content for name, content in contents(folder).items() if name in (*OUTPUTS, RESULT)}
    return found | {RESULT: found[RESULT].split(b'"saved_in"')[0]} if RESULT in found else found


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The old result, with a report and a user's files, and the new one, without."""
    top = tmp_path_factory.mktemp("whole")
    fsopensees.load(OLD).save(top / "old")
    fsopensees.load(NEW).save(top / "new", report=False)
    (top / "old/drawings").mkdir()
    for name, content in OWN.items():
        (top / "old" / name).write_bytes(content)
    return top / "old", top / "new"


@pytest.fixture(scope="module")
def left_by_kills(whole, tmp_path_factory):
    top, step = tmp_path_factory.mktemp("killed"), 1
    writer = [sys.executable, Path(__file__).with_name("dying_writer.py"), whole[0], NEW, top]
    while (done := subprocess.run([*writer, str(step)], capture_output=True, check=False)).returncode:
        assert b"Traceback" not in done.stderr, done.stderr.decode()
        step += 1
    return sorted(top.iterdir(), key=lambda folder: int(folder.name))


@pytest.fixture
def killed(left_by_kills, tmp_path):
    return [shutil.copytree(folder, tmp_path / folder.name) for folder in left_by_kills]


def test_a_kill_at_any_step_never_leaves_old_and_new_files_side_by_side(whole, killed):
    old, new = map(in_sight, whole)
    seen = [in_sight(folder) for folder in killed]
    assert len(seen) > 15 and seen[0] == old and seen[-1] == new
    for files in seen:
        assert files.items() <= old.items() or files.items() <= new.items()
        assert RESULT not in files or files in (old, new)


def test_after_a_kill_the_folder_opens_as_the_old_result_or_the_new(whole, killed):
    is_new = []
    for folder in killed:
        is_new.append(fsopensees.load(folder).coefficients == fsopensees.load(NEW).coefficients)
        assert in_sight(folder) == in_sight(whole[is_new[-1]])
        assert OWN.items() <= contents(folder).items()
    assert is_new == sorted(is_new) and not is_new[0] and is_new[-1]


def test_after_a_kill_the_folder_can_be_written_again(killed):
    third = fsopensees.load(ROOT / "tests/storage/format-1.json")
    for folder in killed:
        third.save(folder, report=False)
        assert fsopensees.load(folder).coefficients == third.coefficients
        assert sorted(os.listdir(folder)) == [*sorted(OUTPUTS[:3]), "drawings", "notes.txt", RESULT]
        assert OWN.items() <= contents(folder).items()


def test_after_a_kill_a_folder_that_cannot_be_changed_still_opens(killed, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # permissions do not bind a superuser
    designs = [fsopensees.load(path).coefficients for path in (OLD, NEW)]
    for folder in killed:
        before = contents(folder)
        assert (
            fsopensees.load(folder).coefficients
            == designs[INCOMING in os.listdir(folder) or folder in killed[-2:]]
        )
        assert contents(folder) == before


def test_a_file_that_is_edited_after_a_kill_is_kept(killed):
    folder = next(folder for folder in killed if (folder / INCOMING).exists())
    (folder / "dampers.csv").write_bytes(b"mine")
    assert fsopensees.load(folder).coefficients == fsopensees.load(NEW).coefficients
    with pytest.raises(InputError, match="dampers.csv was written or edited after .* move it"):
        fsopensees.load(OLD).save(folder, report=False)
    assert (folder / "dampers.csv").rename(folder / "mine.csv").read_bytes() == b"mine"
    fsopensees.load(OLD).save(folder, report=False)


def test_a_full_disk_leaves_the_old_result(whole, tmp_path, monkeypatch):
    def write(path, content):
        path.write_bytes(content[:10])
        raise OSError(28, "No space left on device", str(path))

    folder = shutil.copytree(whole[0], tmp_path / "out")
    monkeypatch.setattr(replacement, "write_to_disk", write)
    with pytest.raises(InputError, match="free some space"):
        fsopensees.load(NEW).save(folder, report=False)
    assert contents(folder) == contents(whole[0])


@pytest.mark.parametrize("words", ["check x.toml x.csv --out", "demo --out", "validate"])
def test_a_command_refuses_a_busy_folder_before_it_reads_anything(whole, words):
    with claimed(whole[1]), pytest.raises(InputError, match="is in use by another run"):
        app([*words.split(), str(whole[1])])


def test_a_second_process_is_refused_with_2(whole):
    before = contents(whole[1])
    with claimed(whole[1]):
        done = run_apart("design", "x.toml", "--out", whole[1])
    assert (done.returncode, done.stdout) == (2, "")
    assert "is in use by another run" in done.stderr
    assert contents(whole[1]) == before


def test_a_folder_is_busy_for_as_long_as_it_is_validated_and_can_still_be_read(tmp_path):
    result, out, tries = fsopensees.design(project(tmp_path), validate=False), tmp_path / "out", []
    result.save(out, report=False)

    def meanwhile(text):
        for second in (lambda: result.save(out), lambda: fsopensees.validate(out, progress=quiet)):
            with pytest.raises(InputError, match="in use"):
                second()
        tries.append(fsopensees.load(out).validation)

    assert fsopensees.validate(out, progress=meanwhile).passed
    assert len(tries) > 2 and not any(tries)


def test_a_report_of_another_result_is_not_left_beside_a_new_one(whole, tmp_path):
    shutil.copy(whole[0] / "report.html", tmp_path)
    with pytest.raises(InputError, match="report of another result"):
        fsopensees.load(NEW).save(tmp_path, report=False)
    (tmp_path / "report.html").write_bytes(b"my own page")
    fsopensees.load(NEW).save(tmp_path, report=False)
    assert (tmp_path / "report.html").read_bytes() == b"my own page"


def test_changed_line_ends_are_no_edit(whole, tmp_path):
    for name, content in contents(whole[1]).items():
        (tmp_path / name).write_bytes(content.replace(b"\n", b"\r\n").replace(b"\r\r", b""))
    fsopensees.load(OLD).save(tmp_path, report=False)
    assert fsopensees.load(tmp_path).coefficients == fsopensees.load(OLD).coefficients
