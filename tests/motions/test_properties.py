import contextlib
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from motions.record_files import IN_G, TIMES, G, csmip, esm, knet, peer, smc, table, wrapped

from fsopensees.errors import InputError

UNITS = {"g": G, "m/s2": 1, "cm/s2": 0.01, "in/s2": 0.0254}
SAMPLES = [
    peer(),
    esm(),
    knet(),
    smc(),
    csmip(("90 Deg", 1)),
    "t,acc (g)\n" + table("{:.2f},{}", TIMES, IN_G),
]


@settings(max_examples=150)
@given(
    seed=st.integers(0, 1000),
    count=st.integers(3, 300),
    smoothing=st.integers(1, 8),
    layout=st.sampled_from(["times", "row numbers", "headings", 1, 2, 3, 5, 8]),
    form=st.sampled_from(["{:.6f}", "{:.6E}", "{:.7g}"]),
    marks=st.sampled_from([" .", "\t.", ",.", ";.", ";,", "\t,", " ,", ",,"]),
    dt=st.sampled_from([0.001, 0.005, 0.0125, 0.02]),
    units=st.sampled_from(list(UNITS)),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_a_table_is_read_rightly_or_refused(
    read, seed, count, smoothing, layout, form, marks, dt, units, encoding, ending
):
    noise = np.random.RandomState(seed).normal(size=count + smoothing - 1)
    signal = np.convolve(noise, np.ones(smoothing), "valid")
    signal *= 3 / abs(signal).max()
    values, steps = signal / UNITS[units], np.arange(count)
    if isinstance(layout, int):
        text = wrapped(values, layout, form + "|").replace("|\n", "\n")
    else:
        text = table("{:g}|" + form, steps if layout == "row numbers" else dt * steps, values)
    text = ("time|acceleration\n" if layout == "headings" else "") + text
    text = text.replace(".", marks[1]).replace("|", marks[0]).replace("\n", ending)
    try:
        (motion,) = read(text, encoding, dt=dt, units=units).motions
    except InputError:
        assert count < 60 or layout in (2, 3) or marks == ",,"
    else:
        assert motion.dt == dt
        np.testing.assert_allclose(motion.acceleration, signal, atol=1e-5)


@settings(max_examples=200)
@given(
    st.sampled_from(range(len(SAMPLES))),
    st.integers(0, 400) | st.integers(0, 3000),
    st.sampled_from([0, 1, 2, 20, 10_000]),
    st.text('019.,;-e"# \n(:x', max_size=4) | st.sampled_from(["nan", "1e999", "9" * 30]),
)
def test_a_damaged_file_keeps_its_samples_or_raises_an_input_error(read, sample, place, cut, insert):
    text = SAMPLES[sample]
    with contextlib.suppress(InputError):
        (motion,) = read(text[:place] + insert + text[place + cut :]).motions
        promises_count = sample < 5
        assert motion.samples == 200 or not promises_count


@given(st.text('0123.,;-+eD" \t\n#dt=', max_size=80), st.none() | st.integers(1, 3))
def test_any_text_gives_a_finite_motion_or_an_input_error(read, text, column):
    with contextlib.suppress(InputError):
        assert np.isfinite(read(text, dt=0.01, units="cm/s2", column=column).motions[0].acceleration).all()


def cost(work):
    """Function calls and peak bytes, which unlike seconds do not depend on the machine's load."""
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    tracemalloc.start()
    sys.setprofile(count)
    try:
        work()
        return calls, tracemalloc.get_traced_memory()[1]
    finally:
        sys.setprofile(None)
        tracemalloc.stop()


@pytest.mark.parametrize("layout", ["times", "touching"])
def test_ten_times_the_samples_cost_about_ten_times_as_much(read, layout):
    def text(repeats):
        values = np.tile(IN_G, repeats)
        if layout == "touching":
            return wrapped(values, 8, "{:8.5f}")
        return table("{:07.2f} {:.5f}", 0.02 * np.arange(len(values)), values)

    short, long = text(4), text(40)
    read(short, dt=0.02, units="g")
    small, large = (cost(lambda text=text: read(text, dt=0.02, units="g")) for text in (short, long))
    assert large[0] < 11 * small[0]
    assert large[1] < 11 * small[1]
