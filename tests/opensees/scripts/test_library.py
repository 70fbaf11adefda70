"""The message when OpenSeesPy does not load."""

import sys

import pytest

from fsopensees.errors import FsopenseesError
from fsopensees.opensees import library
from fsopensees.opensees.library import Platform


@pytest.mark.parametrize(
    ("here", "cause", "way_out"),
    [
        (Platform("win32", "amd64", (3, 11)), "this is Python 3.11", "py -3.12"),
        (Platform("win32", "amd64", (3, 13)), "this is Python 3.13", "py -3.12"),
        (Platform("win32", "arm64", (3, 12)), "3.12 for arm64", "3.12 for x86-64"),
        (Platform("darwin", "x86_64", (3, 12), (14, 5)), "built for Intel", "Linux container"),
        (
            Platform("darwin", "arm64", (3, 12), (12, 7, 1)),
            "macOS 13 or later, and this is 12.7.1",
            "Upgrade",
        ),
        (Platform("linux", "aarch64", (3, 11), (2, 36)), "processor is aarch64", "x86-64 computer"),
        (Platform("linux", "x86_64", (3, 12), (2, 28)), "glibc 2.29 or later", "in Python 3.11"),
        (Platform("linux", "x86_64", (3, 13), (2, 28)), "this Linux has 2.28", "in Python 3.11"),
        (Platform("linux", "x86_64", (3, 11), (2, 17)), "glibc 2.27 or later", "Linux container"),
        (Platform("linux", "x86_64", (3, 12), (2, 17)), "has 2.17", "Linux container"),
        (Platform("linux", "x86_64", (3, 12)), "another C library", "Linux container"),
        (Platform("freebsd14", "amd64", (3, 12)), "only for Linux, macOS and Windows", "Linux container"),
    ],
)
def test_each_platform_without_opensees_gets_its_cause_and_a_way_out(here, cause, way_out):
    assert cause in library.cure(here) and way_out in library.cure(here)
    assert "--force-reinstall" not in library.cure(here)


@pytest.mark.parametrize(
    "here",
    [
        Platform("win32", "amd64", (3, 12)),
        Platform("linux", "x86_64", (3, 11), (2, 28)),
        Platform("linux", "x86_64", (3, 13), (2, 29)),
        Platform("darwin", "arm64", (3, 13), (13, 0)),
        library.this_platform(),
    ],
)
def test_elsewhere_the_cure_is_to_install_it_again(here):
    assert "--force-reinstall" in library.cure(here)


def test_a_binary_that_loads_but_lacks_commands_is_refused(monkeypatch):
    monkeypatch.delattr(library.load(), "getPatterns")
    with pytest.raises(FsopenseesError, match=r"too old: it lacks getPatterns\. .*[Ii]nstall"):
        library.load()


def test_a_failed_import_gives_its_cause_and_its_cure(monkeypatch):
    monkeypatch.setitem(sys.modules, "openseespy.opensees", None)
    with pytest.raises(FsopenseesError, match=r"cannot be loaded by .*None in sys\.modules\. .*[Ii]nstall"):
        library.load()
