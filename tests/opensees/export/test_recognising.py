"""The files in released/ are what those releases wrote for DAMPERS."""

from dataclasses import replace
from pathlib import Path

import pytest

from fsopensees.opensees.export import Damper, adds_the_same, python_export, tcl_export

DAMPERS = [
    Damper("1a", (1, 12), (0.6, 0.8), 11.25, 0.3, 4e4),
    Damper("it's", (3, 12), (1.0, 0.0), 0.0, 0.3, 4e4),
]
RAYLEIGH = (0.6, 0.002)


@pytest.mark.parametrize("release", ["8e8d17d", "19ffd8f", "today"])
@pytest.mark.parametrize(("kind", "write"), [("py", python_export), ("tcl", tcl_export)])
def test_only_comments_may_be_added_to_the_export_of_any_release(release, kind, write):
    today = text = write(DAMPERS, "kN-m", rayleigh=RAYLEIGH)
    if release != "today":
        text = (Path(__file__).parent / "released" / f"{release}-{kind}.txt").read_text(encoding="ascii")
    assert adds_the_same(
        text.replace("\n", "\r\n  # Checked.\r\n").replace("\\\r\n  # Checked.", "\\"), today
    )

    lines = text.splitlines()
    code = [k for k, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#")]
    for k in code:
        for edited in ([], [lines[k]] * 2, [lines[k] + "0"], ["# \\", lines[k]]):
            assert not adds_the_same("\n".join([*lines[:k], *edited, *lines[k + 1 :]]), today), lines[k]
    for other in ([replace(DAMPERS[0], brace_stiffness=5e4), DAMPERS[1]], DAMPERS[:1]):
        assert not adds_the_same(text, write(other, "kN-m", rayleigh=RAYLEIGH))
    assert adds_the_same(text, write(DAMPERS, "kN-m", rayleigh=(0.7, 0.002))) == (release == "8e8d17d")
