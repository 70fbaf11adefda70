import csv

import numpy as np
import pytest
from motions.record_files import DT, IN_G, G, cosmos, csmip, esm, geonet, knet, peer, smc, wrapped

from fsopensees.errors import InputError
from fsopensees.motions import read_records

THREE = csmip(("90 Deg", 0.5), ("Up", 0.2), ("360 Deg", 1))
COSMOS = cosmos(("acceleration", 400, 0.5), ("velocity", 400, 0.1), ("acceleration", 90, 1))
GEONET = geonet(("N10E", 0.5), ("S80E", 1), ("Up", 0.2))
OLD_V2 = (
    csmip(("90 Deg", 1)).replace("accel data", "ACC DATA").replace(", in cm/sec2.", ". IN UNITS CM/SEC/SEC")
)


def cases(**named):
    return [pytest.param(*case, id=name) for name, case in named.items()]


@pytest.mark.parametrize(
    ("text", "options", "form"),
    cases(
        peer=(peer(), {}, "PEER AT2"),
        old_peer=(peer(counts="200   0.0200   NPTS, DT"), {}, "PEER AT2"),
        agreeing_options=(peer(), {"dt": 0.02, "units": "G", "column": 1}, "PEER AT2"),
        lower_case=(peer().lower(), {}, "PEER AT2"),
        decimal_commas=(peer().replace(".", ","), {}, "PEER AT2"),
        end_mark=(peer() + "*** End Data ***\n", {}, "PEER AT2"),
        esm=(esm(), {}, "ESM"),
        one_channel=(csmip(("90 Deg", 1)), {}, "CSMIP V2"),
        third_channel=(THREE, {"column": 3}, "CSMIP V2"),
        smc=(smc(), {}, "USGS SMC"),
        old_v2=(OLD_V2, {}, "CSMIP V2"),
        block_without_unit=(OLD_V2.replace("IN UNITS CM/SEC/SEC", ""), {"units": "gal"}, "CSMIP V2"),
        cosmos=(cosmos(("acceleration", 360, 1)), {}, "COSMOS"),
        cosmos_counts_only_accelerations=(COSMOS, {"column": 2}, "COSMOS"),
        geonet=(GEONET, {"column": 2}, "GeoNet V2A"),
    ),
)
def test_formats_give_the_signal_that_was_written(read, text, options, form):
    suite = read(text, **options)
    (motion,) = suite.motions
    assert (motion.format, motion.dt, suite.warnings, suite.notes) == (form, DT, (), ())
    np.testing.assert_allclose(motion.acceleration, IN_G * G, atol=6e-6 if "GeoNet" in form else 1e-6)


@pytest.mark.parametrize(("channel", "form"), [("N-S", "K-NET"), ("4", "KiK-net")])
def test_counts_are_scaled_and_lose_their_offset(read, channel, form):
    (motion,) = read(knet(channel)).motions
    assert (motion.format, motion.dt) == (form, DT)
    np.testing.assert_allclose(motion.acceleration, (IN_G - IN_G.mean()) * G, atol=1e-5)


def test_zeros_that_pad_the_last_row_are_dropped(read):
    assert read(peer([*IN_G[:198], 0, 0], counts="NPTS= 198, DT= .02")).motions[0].samples == 198


def test_a_promised_count_tells_a_wrapped_ramp_from_a_time_column(read):
    ramp = 0.001 * np.arange(200)
    np.testing.assert_allclose(read(peer(ramp)).motions[0].acceleration, ramp * G)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    cases(
        vt2=(peer(kind="VELOCITY", unit="CM/S"), {}, "line 3: it holds velocity"),
        dt2=(peer(kind="DISPLACEMENT", unit="CM"), {"units": "cm/s2"}, "line 3: it holds displacement"),
        short=(peer(IN_G[:193]), {}, "line 43: .* 193 samples, but the header promises 200"),
        long=(peer([*IN_G, 0.1]), {}, "201 samples, but the header promises 200"),
        header_only=(peer([]), {}, "no samples"),
        cut_exponent=(peer().rstrip()[:-1], {}, "line 44: the file stops inside the number"),
        nan=(peer([*IN_G[:7], np.nan, *IN_G[8:]]), {}, "line 6: a sample is NaN"),
        two_records=(peer() + peer(), {}, "line 45"),
        other_dt=(peer(), {"dt": 0.01}, "dt is given as 0.01, which contradicts the file's 0.02"),
        other_units=(peer(), {"units": "m/s2"}, "contradicts the file's g"),
        other_column=(peer(), {"column": 2}, "column is 2"),
        part_of_a_unit=(peer(unit="G/10"), {}, "does not state its unit"),
        esm_velocity=(esm(unit="cm/s", kind="VELOCITY"), {}, "line 5: it holds velocity"),
        esm_spectrum=(esm(kind="ACCELERATION RESPONSE SPECTRUM"), {}, "a spectrum"),
        esm_short=(esm().rsplit("\n", 3)[0], {}, "198 samples"),
        knet_short=(knet().rsplit("\n", 2)[0], {}, "192 samples"),
        no_channel=(THREE, {}, r"1 \(90 Deg\), 2 \(Up\), 3 \(360 Deg\)"),
        fourth_channel=(THREE, {"column": 4}, "choose one"),
        v1=("UNCORRECTED ACCELEROGRAM DATA\n" + wrapped(IN_G, 10), {}, "uncorrected"),
        processed_v1=(
            "Uncorrected Accelerogram Data  Processed: 1/2/3\n 200 Accelerogram points at",
            {},
            "V2",
        ),
        cosmos_channels=(COSMOS, {}, r"COSMOS file.* 1 \(Up\), 2 \(90 deg\)"),
        cosmos_raw=(cosmos(("acceleration", 90, 1), stage="Uncorrected"), {}, "download the corrected one"),
        cosmos_velocity=(cosmos(("velocity", 90, 1)), {}, "holds velocity"),
        cosmos_short=(COSMOS.rsplit("\n", 3)[0], {"column": 2}, "192 samples"),
        cosmos_without_step=(COSMOS.replace("20.000000", "-999.0000"), {"column": 2}, "no time step"),
        geonet_raw=(geonet(("N10E", 1), stage="Uncorrected"), {}, r"GeoNet record \(V1A\); download"),
        geonet_short=(geonet(("N10E", 1)).rsplit("\n", 2)[0], {}, "GeoNet component does not hold"),
        geonet_step=(geonet(("N10E", 1)).replace("0.0200", "0.0100"), {}, "GeoNet component does not hold"),
        miniseed=("000001D MILL   HNENZ\x07\x63\x00\x02\x00", {}, "miniSEED.*download"),
        sac=("\x00" * 304 + "\x06" + "\x00" * 135 + "MILL    -12345  ", {}, "SAC.*download"),
        matlab=("MATLAB 5.0 MAT-file\x00", {}, "MATLAB file; save"),
        smc_unknown=(smc("0 UNKNOWN"), {}, "type is unknown"),
        smc_velocity=(smc("3 VELOCITY"), {}, "velocity"),
        smc_uncorrected=(smc("1 UNCORRECTED ACCELEROGRAM"), {}, "not a corrected"),
    ),
)
def test_refusals(read, text, options, cause):
    with pytest.raises(InputError, match=f"quake.txt.*{cause}"):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "options", "doubt"),
    cases(
        peer=(peer(component="UP (STATION 9)"), {}, "vertical"),
        esm=(esm(stream="HNZ"), {}, "vertical"),
        esm_by_word=(esm(stream="UP"), {}, "vertical"),
        knet=(knet("U-D"), {}, "vertical"),
        kiknet_by_name=(knet("UD2"), {}, "vertical"),
        csmip=(THREE, {"column": 2}, "vertical"),
        smc=(smc(tilt=0), {}, "vertical"),
        cosmos=(COSMOS, {"column": 1}, "vertical"),
        cosmos_by_azimuth=(COSMOS.replace(":Up", ":Other"), {"column": 1}, "vertical"),
        geonet=(GEONET, {"column": 3}, "vertical"),
        borehole=(knet("1"), {}, "borehole"),
        edited=(esm(peak=100), {}, "its header says 100"),
    ),
)
def test_warnings(read, text, options, doubt):
    (warning,) = read(text, **options).warnings
    assert doubt in warning


def test_every_real_file_matches_its_published_values(real_records):
    folder, kinds = real_records / "formats", {"--dt": float, "--units": str, "--column": int}
    rows = list(csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines()))
    assert len(rows) >= 19
    for row in rows:
        words = row["options"].split()
        options = {key[2:]: kinds[key](value) for key, value in zip(words[::2], words[1::2], strict=True)}
        if row["expect"] == "refuse":
            with pytest.raises(InputError, match="holds velocity|holds a spectrum|no earthquake has"):
                read_records([folder / row["file"]], **options)
            continue
        (motion,) = read_records([folder / row["file"]], **options).motions
        assert (motion.dt, motion.samples) == (float(row["dt"]), int(row["samples"])), row["file"]
        assert motion.pga == pytest.approx(float(row["pga_m_s2"]), rel=1e-6), row["file"]


def test_the_sac_records_have_their_published_peaks(real_records):
    suite = read_records([real_records / "sac-la-10in50"])
    peaks = {motion.name: motion.pga for motion in suite.motions}
    assert (len(peaks), suite.notes, suite.warnings) == (20, (), ())
    assert [peaks["la02"], peaks["la16"], peaks["la18"]] == pytest.approx([6.6288, 5.6858, 8.0144])
