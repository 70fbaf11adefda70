"""Mass and damping that come after the place where the model is taken."""

import pytest
from scripts.probes import COLUMN, GRAVITY, SHAKING, write

from fsopensees.opensees.extraction import extract
from fsopensees.study.schema import Rayleigh

DAMPING = "ops.rayleigh(0.1, 0.0, 0.0, 0.0)\n"
WIPED = COLUMN + GRAVITY + "ops.wipe()\n"


def late(source, damping=None):
    return [
        warning.partition(", but")[0]
        for warning in extract(source, damping).warnings
        if "had not run" in warning
    ]


def test_both_kinds_are_named_unless_the_study_gives_the_damping(tmp_path):
    source = write(tmp_path, WIPED + DAMPING + "for node in [2]: ops.mass(node, 5.0, 0.0, 0.0)\n")
    mass = f"{source.script}, line 18 defines mass"
    assert late(source) == [f"{source.script}, line 17 defines damping", mass]
    assert late(source, Rayleigh()) == [mass]


def test_what_ran_or_was_an_alternative_or_is_a_comment_is_not(tmp_path):
    text = f"{COLUMN}if False: {DAMPING}{DAMPING}{SHAKING}# {DAMPING}print('the mass(es)')\n"
    assert late(write(tmp_path, text)) == []


def test_a_file_that_is_sourced_later_is_searched(tmp_path):
    pytest.importorskip("tkinter")
    dynamic = write(tmp_path, "set mass 3\nrayleigh $a 0 0 0\n", "dynamic.tcl").script
    text = """\
        model basic -ndm 2 -ndf 3; node 1 0 0; node 2 0 3; fix 1 1 1 1; geomTransf Linear 1
        foreach node {2} {
            mass $node 10 0 0
        }
        element elasticBeamColumn 1 1 2 1 3e5 0.03 1
        wipe
        source dynamic.tcl
        """
    assert late(write(tmp_path, text, "model.tcl")) == [f"{dynamic}, line 2 defines damping"]
