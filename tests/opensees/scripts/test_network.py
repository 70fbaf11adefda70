"""OpenSees's network commands. Each is left incomplete, so that none could connect if it got through."""

import pytest
from pytest import approx
from scripts.probes import BARE_PERIOD, COLUMN, see, write

from fsopensees.errors import InputError
from fsopensees.opensees.scripts import network


@pytest.mark.parametrize(
    ("name", "args", "refused"),
    [
        ("searchPeerNGA", (), True),
        ("peerNGAMotion", (), True),
        ("database", ("MySQL", "runs"), True),
        ("database", ("File", "runs"), False),
        *(("element", (kind, 1), True) for kind in ("adapter", "actuator", "corotActuator", "genericClient")),
        ("element", ("corotTruss", 1), False),
    ],
)
def test_which_commands_are_refused(name, args, refused):
    assert bool(network.refusal(name, args)) == refused


def test_a_refusal_cannot_be_caught(tmp_path):
    with pytest.raises(InputError, match="line 10: the element genericClient .* network"):
        see(write(tmp_path, COLUMN + "try: ops.element('genericClient')\nexcept Exception: pass"))


def test_downloads_and_remote_recorders_are_set_aside(tmp_path):
    seen = see(write(tmp_path, COLUMN + "ops.timeSeries('PeerMotion', 4)\nops.recorder('Unknown', '-tcp')"))
    assert seen.period == approx(BARE_PERIOD)
    assert "line 10 was not downloaded" in seen.notes


@pytest.mark.parametrize("command", ["peerNGAMotion", "element adapter"])
def test_tcl_is_refused_too(tmp_path, command):
    pytest.importorskip("tkinter")
    with pytest.raises(InputError, match="line 2: .* network"):
        see(write(tmp_path, f"model basic -ndm 1\ncatch {{{command}}}", "model.tcl"))
