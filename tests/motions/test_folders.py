import hashlib

import pytest
from motions.record_files import IN_G, TIMES, G, csmip, peer, table

from fsopensees.errors import InputError
from fsopensees.motions import Motion, RecordSet, read_records

BARE = table("{:.5f}", IN_G)
PGA = abs(IN_G).max() * G


def names(suite):
    return [motion.name for motion in suite.motions]


def test_a_peer_download_works_as_it_is(folder):
    others = {
        "a.VT2": peer(kind="VELOCITY", unit="CM/S"),
        "a.DT2": peer(kind="DISPLACEMENT", unit="CM"),
        "up.AT2": peer(component="UP"),
        "_SearchResults.csv": "Period (sec),Mean pSa (g)\n0.01,0.4\n",
        "_readME.txt": "These records were downloaded in\n2020\nand are\nnot scaled.\n",
        "plot.png": b"\x89PNG\x00",
        "download.zip": b"PK\x03\x04",
    }
    suite = read_records([folder({"b.AT2": peer(-IN_G), "a.AT2": peer(), "._a.AT2": b"\x00\x05"} | others)])
    assert (names(suite), suite.warnings) == (["a", "b"], ())
    assert len(suite.notes) == len(others)
    assert all(any(name in note for note in suite.notes) for name in others)


def test_all_files_that_may_be_records_are_reported_at_once(folder):
    bad = {
        "cut.AT2": peer(IN_G[:50]),
        "bare.txt": BARE,
        "empty.dat": "",
        "sheet.xlsx": b"PK\x03\x04",
        "denied.AT2": "Please sign in to download.",
        "list.json": str(IN_G.tolist()),
        "titled.txt": "Velocity pulse 3\n" + BARE,
    }
    with pytest.raises(InputError) as caught:
        read_records([folder({"good.AT2": peer()} | bad), "absent"])
    assert len(str(caught.value).splitlines()) == len(bad) + 1
    assert all(name in str(caught.value) for name in [*bad, "absent"])


def test_a_file_with_horizontal_channels_is_never_set_aside(folder):
    suite = read_records([folder({"a.V2": csmip(("90 Deg", 1), ("Up", 1))})], column=2)
    assert "vertical" in suite.warnings[0]


def test_nothing_to_read(folder):
    with pytest.raises(InputError, match="(?s)no horizontal acceleration record.*up.AT2: it is a vertical"):
        read_records([folder({"up.AT2": peer(component="DWN")})])
    with pytest.raises(InputError, match="no horizontal acceleration record"):
        read_records([])


def test_order_globs_and_repeats(folder):
    root = folder(
        {"a.AT2": peer(), "b.at2": peer(), "c.AT2": peer(), "c.VT2": peer(kind="VELOCITY", unit="CM/S")}
    )
    suite = read_records([root / "c.AT2", root / "*.at2", str(root / "A.at2")])
    assert names(suite) == ["c", "a", "b"]
    assert "same motion as c" in suite.warnings[0]
    with pytest.raises(InputError, match="holds velocity"):
        read_records([root, root / "c.VT2"])


def test_names_grow_only_where_they_collide(folder):
    root = folder(dict.fromkeys(["s.NS", "s.EW", "t.NS", "x/r.AT2", "y/r.AT2"], peer()))
    assert names(read_records([root, root / "x", root / "y"])) == ["s.EW", "s.NS", "t", "x/r.AT2", "y/r.AT2"]
    motion = Motion.from_array(IN_G, dt=0.02, units="g")
    assert names(RecordSet.of([motion, motion])) == ["record", "record-2"]


@pytest.mark.parametrize("target", ["", "Süd 1.txt", "*.txt", "Records.CSV"])
def test_the_listing_describes_a_record_however_it_is_named(folder, target):
    listing = "RecordSet\n\nFile;DT [ms];Units;Scale;Source\n.\\süd 1.TXT;20;G;1,5;made up\n".encode("utf-16")
    root = folder({"Süd 1.txt": BARE, "Records.CSV": listing})
    suite = read_records([root / target], scale=2)
    (motion,) = suite.motions
    assert (motion.name, motion.dt, motion.units, motion.scale) == ("Süd 1", 0.02, "g", 3)
    assert motion.pga == pytest.approx(3 * PGA)
    assert motion.sha256 == hashlib.sha256(BARE.encode()).hexdigest()
    assert (suite.notes, suite.warnings) == (
        (f'{root / "Records.CSV"}: the column "source" was not applied',),
        (),
    )


def test_listed_files_come_first_and_unlisted_ones_are_read_with_a_warning(folder):
    wide = table("{:.2f} {} {}", TIMES, IN_G, IN_G / 2)
    root = folder({"a.AT2": peer(), "z.txt": wide, "records.csv": "file,dt,units,column\nz.txt,,g,3\n"})
    suite = read_records([root])
    assert [motion.pga for motion in suite.motions] == pytest.approx([PGA / 2, PGA])
    assert "a.AT2: records.csv does not list it" in suite.warnings[0]


def test_each_listed_channel_of_a_file_is_a_record(folder):
    station = csmip(("90 Deg", 0.5), ("Up", 0.2), ("360 Deg", 1))
    listing = "file,column,scale\nmill.V2,3,\nmill.V2,1,1.5\n"
    root = folder(
        {
            f"{place}/{name}": text
            for place in "ab"
            for name, text in (("mill.V2", station), ("records.csv", listing))
        }
    )
    suite = read_records([root / "a", root / "a/mill.V2"])
    assert names(suite) == ["mill channel 3", "mill channel 1"]
    assert [motion.pga for motion in suite.motions] == pytest.approx([PGA, 0.75 * PGA])
    assert names(read_records([root / "a", root / "b"]))[1:3] == [
        "a/mill.V2 channel 1",
        "b/mill.V2 channel 3",
    ]


def test_an_unknown_column_of_numbers_is_warned_of(folder):
    suite = read_records(folder({"a.AT2": peer(), "records.csv": "file,k\na.AT2,1.5\n"}))
    assert suite.motions[0].scale == 1
    assert 'the column "k" was not applied' in suite.warnings[0]


def test_a_file_that_cannot_be_read_does_not_stop_a_listed_suite_unless_it_is_a_record(folder):
    root = folder({"a.AT2": peer(), "records.csv": "file\na.AT2\n", "work.mat": b"\x00\x01binary"})
    suite = read_records(root)
    assert names(suite) == ["a"]
    assert "work.mat: records.csv does not list it and it cannot be read" in suite.warnings[0]
    with pytest.raises(InputError, match="(?s)b.AT2.*cut short.*c.txt.*does not state"):
        read_records(folder({"b.AT2": peer(IN_G[:50]), "c.txt": BARE}))


@pytest.mark.parametrize(
    ("listing", "options", "cause"),
    [
        ("file,dt,units\na.txt,0.02,g\ngone.txt,0.02,g", {}, 'line 3: there is no file "gone.txt"'),
        ("file,dt,units\na.txt,0.02,g", {"dt": 0.01}, "line 2: a.txt: dt is given as 0.01"),
        ("file,dt,units\na.txt,0.02,cm/s", {}, "line 2: .*unit of velocity"),
        ("file,dt,units\na.txt,20,g", {}, "line 2: dt is 20"),
        ("file,dt,units,scale\na.txt,0.02,g,0", {}, "line 2: scale is 0"),
        ("file,dt,units,column\na.txt,0.02,g,1.5", {}, "line 2: column is 1.5"),
        ("file,dt,units,Scale factor\na.txt,0.02,g,2", {}, 'call it "scale"'),
        ("file,dt,units,SF\na.txt,0.02,g,2", {}, 'call it "scale"'),
        ("file,dt,units,normalization\na.txt,0.02,g,2", {}, 'call it "scale"'),
        ("file,dt,units,column\na.txt,0.02,g,\na.txt,0.02,g,1", {}, "line 3: a.txt is listed twice"),
        ("file,dt,units\na.txt,0.02,g\na.txt,0.01,g", {}, "line 3: a.txt is listed twice"),
    ],
)
def test_bad_listings(folder, listing, options, cause):
    with pytest.raises(InputError, match=f"records.csv.*{cause}"):
        read_records([folder({"a.txt": BARE, "records.csv": listing})], **options)


@pytest.mark.parametrize(
    "options", [{"dt": 0}, {"dt": float("nan")}, {"units": "furlong"}, {"column": 0}, {"scale": -1}]
)
def test_bad_options(folder, options):
    with pytest.raises(InputError, match=f"^{next(iter(options))} "):
        read_records([folder({"a.AT2": peer()})], **options)
