import unicodedata

import pytest

from fsopensees.errors import InputError
from fsopensees.text import expand_glob, resolve_path


def touch(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(
    "written", ["My Data/Süd.txt", "My Data\\Süd.txt", ".\\my data\\SÜD.TXT", " My Data/../My Data/Süd.txt "]
)
def test_paths_from_other_systems(tmp_path, form, written):
    file = touch(tmp_path / "My Data" / unicodedata.normalize(form, "Süd.txt"))
    assert resolve_path(tmp_path, written).samefile(file)


def test_absolute_and_missing_paths(tmp_path):
    file = touch(tmp_path / "a.txt")
    assert resolve_path(tmp_path / "elsewhere", str(file)) == file
    assert resolve_path(tmp_path, "no\\such.txt") == tmp_path / "no" / "such.txt"


def test_two_names_that_differ_in_case_are_not_guessed_between(tmp_path):
    if touch(tmp_path / "ab").samefile(touch(tmp_path / "AB")):
        pytest.skip("this file system ignores letter case")
    assert resolve_path(tmp_path, "AB").name == "AB"
    with pytest.raises(InputError, match="may mean"):
        resolve_path(tmp_path, "Ab")


def test_globs_in_a_folder_with_brackets(tmp_path):
    folder = tmp_path / "job [2]"
    files = [touch(folder / name) for name in ("a.at2", "B.AT2", "deep/c.at2", "._a.at2", "d.txt")]
    assert expand_glob(resolve_path(folder, "*.at2")) == files[:2]
    assert expand_glob(resolve_path(folder, "[a-b].at2")) == files[:2]
    assert expand_glob(resolve_path(folder, "**\\*.at2")) == files[:3]
