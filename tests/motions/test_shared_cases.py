"""Inputs that were once misread, with their right readings. They lie outside the project."""

import csv

import pytest

from fsopensees.errors import InputError
from fsopensees.motions import read_records


def test_every_case_has_its_expected_reading(real_records):
    folder, kinds = real_records.parent / "cases/records", {"--dt": float, "--units": str, "--column": int}
    if not folder.is_dir():
        pytest.skip("the cases are not in ../shared/cases")
    rows = list(csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines()))
    assert len(rows) >= 25
    for row in rows:
        words = row["options"].split()
        options = {key[2:]: kinds[key](value) for key, value in zip(words[::2], words[1::2], strict=True)}
        if row["expect"] == "refuse":
            with pytest.raises(InputError):
                read_records(folder / row["path"], **options)
            continue
        motions = read_records(folder / row["path"], **options).motions
        assert len(motions) == sum(other["path"] == row["path"] for other in rows), row["path"]
        (motion,) = [motion for motion in motions if row["record"] in motion.name]
        assert (motion.dt, motion.samples) == (float(row["dt"]), int(row["samples"])), row["path"]
        assert motion.pga == pytest.approx(float(row["pga_m_s2"]), rel=1e-5), row["path"]
