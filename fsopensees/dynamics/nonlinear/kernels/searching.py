"""The bookkeeping of the search for the worst moments, which is too slow in NumPy: (12) and (13)."""

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.compiled import kernel


@kernel(
    "void(f8[:, :, ::1], i8[:, ::1], i8[::1], i8[::1], i8, f8[:, ::1], f8[:, :, ::1], f8[:, ::1], "
    "f8[::1], f8[::1], f8[:, :, ::1], f8[:, :, ::1], i8[:, :, ::1], f8[:, :, ::1], i8[:, ::1])"
)
def fold(
    tape: Floats,  # (steps + 1, columns, lanes) of some branches
    columns: Ints,  # (rows, R): where each response lies on it
    rows: Ints,  # (branches,)
    moments: Ints,  # (branches,)
    stride: int,
    statics: Floats,  # (2, R)
    start: Floats,  # (rows, samples, R): the histories that fail at the start
    levels: Floats,  # (rows, R)
    doubts: Floats,  # (lags in strides,)
    distances: Floats,  # (branches,)
    gains: Floats,  # (rows, lags in strides, R), to be raised
    envelope: Floats,  # (rows, samples or 0, R), to be raised
    owners: Ints,  # the moment that gives each of those
    tops: Floats,  # zeros (branches, 2, R), to get each peak, and each with its doubt
    lasts: Ints,  # zeros (branches, R), to get the last sample at which that is over its level
) -> None:
    count, above, below = columns.shape[1], statics[0], statics[1]
    for lane in range(len(rows)):
        row, moment, unit = rows[lane], moments[lane], 1 / distances[lane]
        column, level, top, hope, last = columns[row], levels[row], tops[lane, 0], tops[lane, 1], lasts[lane]
        for step in range(min(len(tape), start.shape[1] - moment) - 1):
            sample = moment + step + 1
            gain, plain, taped = gains[row, step // stride], start[row, sample], tape[step + 1]
            doubt = doubts[step // stride] * distances[lane]
            for r in range(count):
                y = taped[column[r], lane]
                size, away = max(above[r] + y, below[r] - y), abs(y - plain[r])
                gain[r], top[r] = max(gain[r], away * unit), max(top[r], size)
                doubted = size + doubt * gain[r]
                hope[r] = max(hope[r], doubted)
                if doubted > level[r]:
                    last[r] = sample
                if envelope.shape[1]:
                    held = envelope[row, sample, r]
                    if size > max(above[r] + held, below[r] - held):
                        envelope[row, sample, r], owners[row, sample, r] = y, moment


@kernel("void(f8[:, :, ::1], f8[:, :, ::1], f8[:, ::1], i8[:, ::1])")
def reaches(
    room: Floats,  # (rows, strides, R): how far the history that fails at the start stays under the level
    gains: Floats,  # (rows, lags, R), none of which is larger than the one before
    distances: Floats,  # (rows, strides)
    ends: Ints,  # zeros (rows, strides)
) -> None:
    """For a break at the start of each stride, the end of the last stride in which it could matter."""
    for row in range(len(room)):
        farthest = distances[row].max()
        for end in range(room.shape[1]):
            for r in range(room.shape[2]):
                left = room[row, end, r]
                for first in range(end, 0, -1):
                    gain = gains[row, end - first, r]
                    if gain * farthest <= left:
                        break
                    if gain * distances[row, first] > left:
                        ends[row, first] = end + 1
