"""A vertical component is set aside, and a horizontal one is kept, whatever labels them."""

import pytest
from motions.record_files import IN_G, TIMES, peer, table

from fsopensees.motions import read_records

SAMPLES = table("{:.2f} {:.5f}", TIMES, IN_G)


def is_kept(folder, name, text=SAMPLES, beside="other.txt"):
    suite = read_records(folder({beside: table("{:.2f} {:.5f}", TIMES, -IN_G), name: text}), units="g")
    return name in [motion.path.name for motion in suite.motions]


@pytest.mark.parametrize(
    "name",
    ["mill_UP.csv", "mill-up.txt", "mill.UD2", "Mill U-D.txt", "MillUP.dat", "C05DWN.txt", "mill_UP_acc.txt",
     "scaled_vertical_acc_1.txt", "MillVert.txt", "NZ.MILL.20.HNZ.txt", "down.txt", "mill_comp_Z.txt"],
)  # fmt: skip
def test_vertical_names(folder, name):
    assert not is_kept(folder, name)


@pytest.mark.parametrize(
    ("name", "beside"),
    [
        ("mill_V.txt", "mill_L.txt"),
        ("mill_z.txt", "mill_x.txt"),
        ("CHY080V.txt", "CHY080E.txt"),
        ("BOS-V1.txt", "BOS-T1.txt"),
        ("HVSCUP.txt", "HVSCS26W.txt"),
        ("ELC-V_acc.txt", "ELC180_acc.txt"),
        ("mill_vel.txt", "mill_acc.txt"),
    ],
)
def test_terse_names_are_known_by_their_neighbours(folder, name, beside):
    assert not is_kept(folder, name, beside=beside)


@pytest.mark.parametrize(
    ("name", "beside"),
    [
        ("setup.txt", "setx.txt"),
        ("GROUP.txt", "other.txt"),
        ("mill_scaled_up.txt", "mill.txt"),
        ("Up Creek 090.txt", "other.txt"),
        ("mill_v2.txt", "mill_v1.txt"),
        ("mill_v2.txt", "mill_1.txt"),
        ("MUD090.txt", "MUD000.txt"),
        ("vertical_array_NS.txt", "other.txt"),
        ("mill_z.txt", "other.txt"),
    ],
)
def test_names_that_only_resemble_a_vertical_s(folder, name, beside):
    assert is_kept(folder, name, beside=beside)


@pytest.mark.parametrize(
    "title",
    ["Orientation : UP", "# Component = Z", "channel: HNZ00", "Dir. U-D", "Mill, COMP DOWN",
     "Vertical acceleration", "Mill, vertical component", "Componente: vertical", "UP", "time,acc_v"],
)  # fmt: skip
def test_vertical_headers(folder, title):
    assert not is_kept(folder, "mill.txt", f"{title}\n{SAMPLES}")


@pytest.mark.parametrize(
    "title",
    ["Up Creek", "Orientation: NS", "Peak vertical acceleration: 0.1", "Vertical array, component: N10E",
     "Horizontal acceleration without its vertical component"],
)  # fmt: skip
def test_headers_that_only_mention_the_vertical(folder, title):
    assert is_kept(folder, "mill.txt", f"{title}\n{SAMPLES}")


@pytest.mark.parametrize(
    "label", ["HNZ00", "V, (AGENCY)", "UD2", "V1", "-UP", "Vertical (AGENCY 9)", "DN", "Z,,"]
)
def test_vertical_peer_labels(folder, label):
    assert not is_kept(folder, "mill.AT2", peer(component=label))


def test_the_header_comes_before_the_name_and_a_clash_is_warned_of(folder):
    suite = read_records(folder({"mill_UP.AT2": peer(component="090")}))
    assert "its name suggests" in suite.warnings[0]
