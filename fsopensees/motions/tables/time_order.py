"""What the numbers themselves show about a table: its time column, and which way it runs."""

from typing import Literal

import numpy as np

from fsopensees.arrays import Floats, Ints
from fsopensees.errors import InputError


def counts_on(column: Floats) -> bool:
    """Whether a column moves one way, as time does and shaking does not. A few slips do not hide it."""
    steps = np.sign(np.diff(column))
    moves = np.count_nonzero(steps)
    slips = (moves - abs(steps.sum())) / 2
    if len(column) < 10:
        return bool(len(column) > 2 and column[0] >= 0 and (steps >= 0).all() and moves >= len(steps) - 1)
    return bool(moves >= 0.2 * len(steps) and slips <= max(1, 0.05 * moves))


def alternates_with_time(values: Floats) -> bool:
    """Whether the numbers run time, sample, time, sample. Series side by side would repeat each time."""
    times, samples = values[::2], values[1::2]
    return len(samples) >= 10 and bool((np.diff(times) > 0).mean() > 0.9) and not counts_on(samples)


def even_step(times: Floats, lines: Ints) -> float:
    """The step of a time column that is even but for the rounding of its digits."""
    if len(times) < 2:
        raise InputError(f"line {lines[0]}: one row is not a record; give the whole history")
    steps = np.diff(times)
    step = float(times[-1] - times[0]) / len(steps)
    last_digit = next((10.0**-k for k in range(1, 8) if np.abs(times - times.round(k)).max() < 1e-9), 0.0)
    # Below half a step, so that a missing or repeated row is never taken for rounding.
    slack = min(0.4 * step, 1.001 * max(last_digit, 0.005 * step, 1e-5 * float(np.abs(times).max())))
    off_grid = np.abs(times - times[0] - step * np.arange(len(times)))
    if step <= 0 or np.abs(steps - step).max() > slack or off_grid.max() > slack:
        usual = float(np.median(steps))
        row = int(np.argmax(np.abs(steps - usual) >= 0.9 * np.abs(steps - usual).max())) + 1
        raise InputError(
            f"line {lines[row]}: uneven time steps: {times[row - 1]:g} is followed by {times[row]:g}, "
            f"where the usual step is {usual:.6g}; resample the record, or print its times with more digits"
        )
    # The fitted slope averages the rounding out; the answer is its shortest decimal within three errors.
    count = np.arange(len(times)) - len(steps) / 2
    slope = float(count @ (times - times[0]) / (count @ count))
    doubt = 3 * off_grid.max() / np.linalg.norm(count) + 1e-7 * slope
    decimals = (float(f"{slope:.{digits}e}") for digits in range(17))
    return next(short for short in decimals if abs(short - slope) <= doubt)


def direction(columns: Floats) -> Literal["across", "down"] | None:
    """Which way time runs in a table without times: neighbours in time differ least."""
    rows = columns.shape[1]
    if rows < 20:
        return None
    down = np.abs(np.diff(columns, axis=1)).mean()
    across = np.append(
        np.abs(np.diff(columns, axis=0)).mean(axis=1), np.abs(columns[0, 1:] - columns[-1, :-1]).mean()
    )
    if across.max() < 0.8 * down:
        return "across"
    return "down" if down < 0.75 * across.mean() else None
