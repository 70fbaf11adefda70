"""The message when OpenSeesPy does not load."""

import sys

import pytest

from fsopensees.errors import FsopenseesError
from fsopensees.opensees import library


@pytest.mark.parametrize("python", [(3, 11), (3, 13)])
def test_windows_needs_the_python_that_the_wheel_was_built_for(python):
    assert f"only in Python 3.12, and this is Python 3.{python[1]}" in library.cure("win32", python)


@pytest.mark.parametrize(
    ("platform", "python"), [("win32", (3, 12)), ("linux", (3, 11)), ("darwin", (3, 13))]
)
def test_elsewhere_the_cure_is_to_install_it_again(platform, python):
    assert "--force-reinstall" in library.cure(platform, python)


def test_a_failed_import_gives_its_cause_and_its_cure(monkeypatch):
    monkeypatch.setitem(sys.modules, "openseespy.opensees", None)
    with pytest.raises(FsopenseesError, match=r"cannot be loaded by .*None in sys\.modules\. .*[Ii]nstall"):
        library.load()
