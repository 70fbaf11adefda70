"""A key changes with all that determines a history, and with nothing else."""

import shutil
import sys
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest
from history.by_hand import Shear, interfering
from hypothesis import given, settings
from hypothesis import strategies as st

from fsopensees.opensees import library
from fsopensees.opensees.batch import run_cases, stored_count, surroundings
from fsopensees.opensees.batch.keys import Keys
from fsopensees.opensees.export import Damper, python_export, tcl_export
from fsopensees.opensees.extraction.conditions import Conditions
from fsopensees.opensees.history import Ground, Job, LoadCase, Sensor, run_case
from fsopensees.opensees.model import Recipe

CASE = LoadCase(0, (("a", 0.5),))


def exported(job, units="kN-m", remark=""):
    write = tcl_export if job.is_tcl else python_export
    return replace(job, export=write(job.dampers, units, remark, rayleigh=job.conditions.rayleigh))


def job_of(is_tcl=False):
    dampers = Damper("a", (0, 1), (1.0, 0.0), 300.0, 0.5, 1e4), Damper("b", (1, 2), (1.0, 0.0), 90.0)
    model = Recipe((("node", (1, 0.0, 3.0)), ("mass", (1, 25.0, 0.0))))
    ground = Ground(0.02, (0,), np.arange(9.0)[:, None], sensors=(Sensor((1, 2), ((0, 0.5),)),))
    places = ((0, 1, 0),), ((1, 0),)
    return exported(Job("m.py", model, Conditions((0.6, 0.002)), "", is_tcl, dampers, *places, (ground,)))


def key(job, case=CASE):
    return Keys(job).of(case)


def changes(value, path=""):
    """(where, the value with one part changed), for every part, so also for a field that is added later."""
    if is_dataclass(value):
        for field in fields(value):
            for where, new in changes(getattr(value, field.name), f"{path}.{field.name}"):
                yield where, replace(value, **{field.name: new})
    elif isinstance(value, tuple) and value:
        for k, item in enumerate(value):
            yield from ((where, (*value[:k], new, *value[k + 1 :])) for where, new in changes(item, path))
    elif isinstance(value, np.ndarray):
        yield path, np.where(value == value.max(), np.nextafter(value, np.inf), value)
    elif isinstance(value, float):
        yield path, value + 1e-8 if "rayleigh" in path else float(np.nextafter(value, np.inf))
    elif isinstance(value, int):
        yield path, not value if isinstance(value, bool) else value + 7
    elif isinstance(value, str):
        yield path, value + "x"
    elif path == ".grounds.model":
        yield path, Recipe((("node", (2, 0.0, 3.0)),))
    else:
        yield path, 1.0 if value is None else (1.0,)


def test_every_field_counts_but_those_that_only_describe():
    job = job_of()
    first = key(job)
    same = {where for where, other in changes(job) if key(other) == first}
    same |= {where for where, case in changes(CASE) if where != ".ground" and key(job, case) == first}
    script = {f".model.{name}" for name in ("notes", "warnings", "files", "leftovers", "eigen")}
    assert same == {".name", ".conditions.damping", ".traces", ".basic"} | script


def test_every_field_of_a_damper_counts_when_the_export_follows_it():
    job = job_of()
    keys = {
        key(exported(replace(job, dampers=(damper, job.dampers[1]))), LoadCase(0))
        for where, damper in changes(job.dampers[0])
        if where != ".name" or damper.name != "ax"
    }
    assert len(keys - {key(job, LoadCase(0))}) == len(list(changes(job.dampers[0]))) - 1


@settings(max_examples=20)
@given(st.booleans(), st.text(), st.integers(0, 3), st.floats(1e-3, 1e6), st.text(min_size=2))
def test_headings_names_other_records_and_the_size_of_a_lost_damper_do_not(is_tcl, text, before, c, name):
    job = job_of(is_tcl)
    (ground,), (a, b) = job.grounds, job.dampers
    others = (replace(ground, dt=0.01),) * before
    changed = replace(
        job,
        model=Recipe(()),
        grounds=(*others, replace(ground, model=job.model), *others),
        dampers=(replace(a, name=name, c=c, brace_stiffness=c), replace(b, c=2 * b.c)),
    )
    case = LoadCase(before, (("b", 0.5), (name, 0)), scale=1)
    assert key(exported(changed, text, text), case) == key(job, LoadCase(0, (("a", 0.0),)))


def test_a_lost_damper_an_empty_location_and_a_wrong_name_all_differ():
    job = job_of()
    empty = exported(replace(job, dampers=(job.dampers[0], replace(job.dampers[1], c=0.0))))
    asked = (job, ()), (job, (("b", 0.0),)), (job, (("z", 0.0),)), (empty, ()), (empty, (("b", -1.0),))
    assert len({key(job, LoadCase(0, remaining)) for job, remaining in asked}) == 5


def test_a_failure_is_told_in_the_time_of_its_own_record(tmp_path):
    """The text of a stored failure holds a time, which counts from where the record was cut."""
    job = interfering(Shear.job(tmp_path), "ops.getTime() > 0.09")
    for start, told in ((0.0, "at 0.1 s"), (3.0, "at 3.1 s")):
        cut = replace(job, grounds=(replace(job.grounds[0], start=start),))
        ((outcome, _),) = run_cases(cut, [LoadCase(0)])
        assert told in outcome.failure and stored_count(cut, [LoadCase(0)]) == 1


def test_a_moment_makes_the_size_of_a_lost_damper_count():
    job = job_of()
    larger = exported(replace(job, dampers=(job.dampers[0], replace(job.dampers[1], c=99.0))))
    at_start, later = (LoadCase(0, (("b", 0.0),), moment=moment) for moment in (0, 2))
    assert key(job, at_start) == key(larger, at_start)
    assert len({key(job, at_start), key(job, later), key(larger, later)}) == 3


def test_a_file_that_a_command_reads_counts_by_its_content(tmp_path):
    def reading(name, text):
        (tmp_path / name).write_text(text, encoding="ascii")
        command = "timeSeries", ("Path", 1, "-filePath", str(tmp_path / name))
        return Keys(replace(job_of(), model=Recipe((command,))))

    first = reading("a", "1")
    assert first.of(CASE) == reading("b", "1").of(CASE) and first.still_hold()
    assert first.of(CASE) != reading("a", "2").of(CASE) and not first.still_hold()


def test_the_version_of_opensees_counts(monkeypatch):
    first = key(job_of())
    monkeypatch.setattr(library, "version", lambda package: "3.9.0.0")
    assert key(job_of()) != first


@pytest.mark.parametrize(
    ("file", "counts"),
    [("opensees/replay.py", True), ("opensees/scripts/tcl/words.py", True), ("report/page.py", False)],
)
def test_the_code_that_runs_a_history_counts(tmp_path, monkeypatch, file, counts):
    first, copy = Keys(job_of()), tmp_path / "fsopensees"
    shutil.copytree(surroundings.PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__", "_bundled"))
    monkeypatch.setattr(surroundings, "PACKAGE", copy)
    (copy / file).write_bytes((copy / file).read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert first.still_hold()
    (copy / file).write_bytes((copy / file).read_bytes() + b"CHANGED = 1\n")
    assert (key(job_of()) != first.of(CASE)) == counts != first.still_hold()


def test_every_module_that_a_real_history_loads_is_among_that_code(tmp_path, monkeypatch):
    listing = tmp_path / "loaded"
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "def leave(code, exit=os._exit):\n"
        "    files = [m.__file__ for name, m in sys.modules.items() if name.startswith('fsopensees')]\n"
        f"    with open({str(listing)!r}, 'w', encoding='utf-8') as file: file.write('\\n'.join(files))\n"
        "    exit(code)\n"
        "os._exit = leave\n",
        encoding="utf-8",
    )
    job = Shear.job(tmp_path, suffix=".tcl", samples=5)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert run_case(job, LoadCase(0, basic=True)).failure is None
    loaded = set(listing.read_text(encoding="utf-8").splitlines())
    assert sys.modules[run_case.__module__].__file__ in loaded
    assert loaded <= set(map(str, surroundings.code_files()))
