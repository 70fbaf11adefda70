"""The store gives back what it was given, or nothing."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from fsopensees.opensees.batch import store_folder
from fsopensees.opensees.batch.entries import packed, unpacked
from fsopensees.opensees.batch.store import BLOCK, Store
from fsopensees.opensees.history import BasicTraces, LoadCase, Outcome, Traces

ANY_ARRAY = arrays(float, array_shapes(min_dims=1, max_dims=2, min_side=0))
OUTCOME = Outcome(None, *np.arange(18.0).reshape(6, 3), 1.5, Traces(*np.ones((4, 4, 2))))
WHOLE, CASE = packed("name", OUTCOME), LoadCase(0)


def key(number):
    return f"{number:064x}"


@given(ANY_ARRAY, ANY_ARRAY, st.none() | st.text(), st.floats(allow_nan=False))
def test_every_bit_comes_back(first, second, failure, seconds):
    outcome = replace(OUTCOME, failure=failure, seconds=seconds, drifts=first)
    outcome = replace(outcome, basic=BasicTraces(second, second.T))
    found = unpacked("name", packed("name", outcome))
    np.testing.assert_equal(asdict(found), asdict(outcome))
    for given_, back in ((first, found.drifts), (second.T, found.basic.deformation)):
        # The order in memory decides the order of a sum, and so its last digit.
        assert (back.tobytes(), back.shape) == (given_.tobytes(), given_.shape)
        assert back.flags.f_contiguous == given_.flags.f_contiguous and back.flags.writeable


@given(st.integers(0, len(WHOLE) - 1), st.integers(0, 7), st.binary(min_size=1))
def test_damage_anywhere_is_seen(place, bit, rubbish):
    flipped = WHOLE[:place] + bytes([WHOLE[place] ^ 1 << bit]) + WHOLE[place + 1 :]
    for damaged in (flipped, WHOLE[:place], WHOLE + rubbish, WHOLE[:place] + rubbish + WHOLE[place:]):
        assert unpacked("name", damaged) is None


def test_an_entry_serves_only_its_own_key_and_no_more_than_it_holds(tmp_path):
    store, traced = Store(tmp_path), replace(CASE, traces=True)
    store.put(key(1), traced, OUTCOME)
    assert store.get(key(1), traced).traces and store.get(key(1), CASE).traces is None
    assert store.get(key(1), replace(traced, basic=True)) is None
    (file,) = tmp_path.iterdir()
    file.rename(tmp_path / file.name.replace(key(1), key(2)))
    assert store.get(key(2), CASE) is None


def test_the_least_recently_used_go_first_and_other_files_never(tmp_path):
    theirs = [tmp_path / name for name in ("notes.txt", "my.history", key(7))]
    for file in theirs:
        file.write_bytes(bytes(20 * BLOCK))
        os.utime(file, (0, 0))
    abandoned = tmp_path / f"{key(99)}-00.history.{'0' * 16}.part"
    abandoned.write_bytes(b"half")
    os.utime(abandoned, (0, 0))
    store = Store(tmp_path, 10 * BLOCK)
    for number in range(20):
        store.put(key(number), CASE, OUTCOME)
        os.utime(next(tmp_path.glob(f"{key(number)}-*")), (number + 1, number + 1))
        assert store.get(key(0), CASE)
    assert [number for number in range(20) if store.has(key(number), CASE)] == [0, *range(12, 20)]
    assert all(file.exists() for file in theirs) and not abandoned.exists()


def test_runs_that_share_a_store_never_read_a_wrong_entry(tmp_path):
    def work(seed):
        store, found = Store(tmp_path, 8 * BLOCK), []
        for number in np.random.default_rng(seed).integers(12, size=60).tolist():
            if outcome := store.get(key(number), CASE):
                found.append(outcome.seconds == number)
            store.put(key(number), CASE, replace(OUTCOME, seconds=number))
        return found

    with ThreadPoolExecutor(3) as pool:
        assert {right for found in pool.map(work, range(3)) for right in found} == {True}


def test_a_write_that_fails_leaves_nothing_behind(tmp_path):
    (tmp_path / f"{key(1)}-00.history").mkdir()
    with pytest.raises(OSError):
        Store(tmp_path).put(key(1), CASE, OUTCOME)
    assert len(list(tmp_path.iterdir())) == 1


def test_where_the_store_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FSOPENSEES_CACHE", "here")
    assert store_folder() == tmp_path / "here"
    monkeypatch.setenv("FSOPENSEES_CACHE", "")
    assert store_folder().is_absolute() and "fsopensees" in store_folder().parts
