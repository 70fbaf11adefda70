"""The one part of a law that must be followed sample by sample. Importing this imports Numba."""

from fsopensees.arrays import Floats, Ints
from fsopensees.dynamics.compiled import kernel


@kernel("void(f8[:, ::1], f8[::1], f8[:, ::1], i8[::1], i8[::1], f8[:, ::1])")
def follow_plays(plays: Floats, x: Floats, strength: Floats, starts: Ints, wanted: Ints, out: Floats) -> None:
    """Fill `out` (wanted, plays) at the `wanted` samples, which ascend. Each of `starts` begins a history."""
    z, history, sample = 0.0 * out[0], 0, 0
    for row in range(len(wanted)):
        while sample <= wanted[row]:
            if history < len(starts) and starts[history] == sample:
                for s in range(len(z)):
                    z[s] = 0.0
                history += 1
            now, up, down = x[sample], strength[0, sample], strength[1, sample]
            for s in range(len(z)):
                z[s] = min(max(z[s], now - up * plays[s, 1]), now + down * plays[s, 2])
            sample += 1
        for s in range(len(z)):
            out[row, s] = z[s]
