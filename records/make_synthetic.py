"""A seeded suite of synthetic ground motions: shaped noise whose mean spectrum matches a target.

To write it again: python records/make_synthetic.py
"""

import math
from pathlib import Path

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.motions.motion import Motion
from fsopensees.motions.spectra import spectrum
from fsopensees.motions.units import GRAVITY

SEED = 2020
DT = 0.02
DURATIONS = (20.0, 22.0, 24.0, 21.0, 25.0)
# Period in s to pseudo-acceleration in g: the geometric mean, at 5% damping, of the SAC records LA01 to LA20.
TARGET = {
    0.05: 0.639, 0.1: 0.906, 0.2: 1.146, 0.3: 1.316, 0.5: 1.103, 0.75: 0.872,
    1.0: 0.723, 1.5: 0.445, 2.0: 0.318, 3.0: 0.219, 4.0: 0.130,
}  # fmt: skip

_PERIODS = np.geomspace(0.05, 4.0, 60)
_ROUNDS = 16
_OWN_ROUNDS = 2
_FFT_SIZE = 4096


def synthetic_suite(seed: int = SEED) -> tuple[Motion, ...]:
    """Each record is first drawn towards the target, then all are corrected together.

    So the suite's geometric mean fits closely, while single records keep some scatter.
    """
    random = np.random.RandomState(seed)  # Unlike a Generator's, its stream is fixed across NumPy versions.
    frequency = np.fft.rfftfreq(_FFT_SIZE, DT).clip(min=1e-6)
    noise = np.fft.rfft(random.standard_normal((len(DURATIONS), _FFT_SIZE))) * _ground_filter(frequency)
    target = np.interp(np.log(_PERIODS), np.log(list(TARGET)), np.log(list(TARGET.values())))
    for round_ in range(_ROUNDS):
        misfit = np.array([target - _log_sa(motion) for motion in _motions(noise)])
        if round_ >= _OWN_ROUNDS:
            misfit[:] = misfit.mean(axis=0)
        noise *= np.exp([np.interp(-np.log(frequency), np.log(_PERIODS), row) for row in misfit])
    return _motions(noise)


def write_suite(folder: Path, seed: int = SEED) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    listing = ["file,dt,units"]
    for motion in synthetic_suite(seed):
        title = f"# Synthetic ground acceleration, not a recorded earthquake (seed {seed})"
        values = [f"{round(value, 6) + 0:.6f}" for value in motion.acceleration / GRAVITY]
        _write(folder / f"{motion.name}.txt", [title, f"# dt = {motion.dt:g} s, units = g", *values])
        listing.append(f"{motion.name}.txt,{motion.dt:g},g")
    _write(folder / "records.csv", listing)


def _write(path: Path, lines: list[str]) -> None:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def _ground_filter(frequency: Floats) -> Floats:
    """Falls off above 3 Hz as firm ground does, and below 0.18 Hz so that the ground stays in place."""
    return 1 / np.sqrt((1 + (frequency / 3) ** 2) * (1 + (0.18 / frequency) ** 8))


def _envelope(share: Floats) -> Floats:
    """A quadratic rise, a strong phase, and a decay that reaches zero at the end."""
    rise = np.minimum(share / 0.12, 1) ** 2
    decay = np.exp(-5 * np.maximum(share - 0.42, 0))
    return rise * decay * np.minimum((1 - share) / 0.1, 1)


def _motions(noise: np.ndarray) -> tuple[Motion, ...]:
    motions = []
    for number, (row, duration) in enumerate(zip(np.fft.irfft(noise), DURATIONS, strict=True), start=1):
        share = np.linspace(0, 1, round(duration / DT) + 1)
        envelope = _envelope(share)
        shaken = 4 * envelope * row[: len(share)]
        # With no area and no first moment, the ground ends at rest where it started.
        moments = np.array([np.ones_like(share), share])
        shapes = moments * envelope
        shaken -= np.linalg.solve(moments @ shapes.T, moments @ shaken) @ shapes
        motions.append(Motion(f"synthetic-{number}", DT, shaken, format="synthetic"))
    return tuple(motions)


def _log_sa(motion: Motion) -> Floats:
    return np.log(spectrum(motion, _PERIODS) * (2 * math.pi / _PERIODS) ** 2 / GRAVITY)


if __name__ == "__main__":
    write_suite(Path(__file__).parent / "synthetic")
