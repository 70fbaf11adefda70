"""A vertical component is set aside, and a horizontal one is kept, whatever labels them."""

import pytest
from motions.record_files import IN_G, TIMES, peer, table

from fsopensees.errors import InputError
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
     "Vertical acceleration", "Mill, vertical component", "Componente: vertical", "UP", "time,acc_v",
     "time,Acc (UD)", "t,accZ", "t,Av (g)", "t,V (g)", "orientation_code: Z", "Component (+Z)", "Z component",
     "TIMESERIES XX_MILL_00_HNZ_D", "Sensor dip: 90", "dip = -90.0", "CMPINC = 0", "Composante : verticale",
     "Acceleration, in g\nDirection: up-down", "Ground acceleration (vertical)", "成分: 上下"],
)  # fmt: skip
def test_vertical_headers(folder, title):
    assert not is_kept(folder, "mill.txt", f"{title}\n{SAMPLES}")


@pytest.mark.parametrize(
    "title",
    ["Up Creek", "Orientation: NS", "Peak vertical acceleration: 0.1", "Vertical array, component: N10E",
     "Horizontal acceleration without its vertical component", "t,u (g)", "Fault dip: 90", "CMPINC = 90",
     "XX.MILL.00.HNE was kept and XX.MILL.00.HNZ not", "t,acc (up to 4 s)",
     "Acceleration at the vertical array", "Mill V2"],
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


THREE = table("{:.2f} {:.5f} {:.5f} {:.5f}", TIMES, IN_G, -0.9 * IN_G, 0.8 * IN_G[::-1])


def columns_warned_of(read, header):
    suites = {column: read(f"{header}\n{THREE}", column=column, units="g") for column in (2, 3, 4)}
    return [k for k, suite in suites.items() if any("is a vertical comp" in said for said in suite.warnings)]


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("#Order of data: Time U(+); N(+); E(+)", 2),
        ("time U N E", 2),
        ("time,Acc (NS),Acc (U-D),Acc (EW)", 3),
        ("t,ax,ay,az", 4),
        ("t,accX,accY,accZ", 4),
        ("t,南北,東西,上下", 4),
        ("Columns: t (s), 090, UP, 360", 3),
        ("Components = L, V, T", 3),
        ("# column 2: HNE\n# column 3: HNZ\n# column 4: HNN", 3),
        (",NS,EW,UD\ntime,acc,acc,acc\ns,g,g,g", 4),
        ("Recorded as Z, N, E\ntime,N,E,Z", 4),
    ],
)
def test_the_vertical_among_several_columns_is_warned_of_and_no_other(read, header, column):
    assert columns_warned_of(read, header) == [column]


def test_listed_components_are_offered_by_name_and_the_unit_is_taken(read):
    text = f"#DataUnit: g. Offset removed\n#Order of data: Time U(+); N(+); E(+)\n{THREE}"
    with pytest.raises(InputError, match="among 2 U, 3 N, 4 E"):
        read(text)
    assert read(text, column=3).motions[0].units == "g"


def test_columns_without_labels_are_doubted(read):
    assert not read(THREE, column=2, units="g").warnings
    assert "weakest of three" in read(THREE, column=4, units="g").warnings[0]
    assert "speaks of a vertical" in read(f"With the UD channel\n{THREE}", column=2, units="g").warnings[0]


def three_files():
    return {f"r{k}.txt": table("{:.2f} {:.5f}", TIMES, (1 + k / 10) * IN_G) for k in (1, 2, 3)}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.csv", "file,component\nr1.txt,N\nr2.txt,Z\nr3.txt,E"),
        ("list.txt", "r1 090\nr2 UP\nr3 360"),
        ("list.csv", "H1 file,Vertical file,H2 file\nr1.txt,r2.txt,r3.txt"),
        ("list.csv", "file,vertical\nr1.txt,no\nr2.txt,yes\nr3.txt,no"),
        ("vertical_list.txt", "r2.txt"),
    ],
)
def test_a_list_marks_the_vertical(folder, name, text):
    path = folder(three_files() | {name: text})
    assert [motion.name for motion in read_records(path, units="g").motions] == ["r1", "r3"]
    assert "lists it as a vertical" in read_records(path / "r2.txt", units="g").warnings[0]


def test_records_csv_marks_the_vertical_and_a_site_s_class_does_not(folder):
    path = folder(three_files() | {"records.csv": "file,dir,soil\nr1.txt,L,V\nr2.txt,V,II\nr3.txt,T,V"})
    (warning,) = read_records(path, units="g").warnings
    assert "r2.txt: it is a vertical component" in warning


def test_a_folder_s_name_raises_a_doubt(folder):
    path = folder({"Vertical/mill.txt": SAMPLES}) / "Vertical"
    assert 'its folder is called "Vertical"' in read_records(path, units="g").warnings[0]
