"""The paper's smooth constraint: a p-norm in time, then an aggregation over the responses."""

import numpy as np

from fsopensees.arrays import Floats

_NEGLIGIBLE = 1e-14


def aggregate(ratios: Floats, p: float, q: float) -> tuple[float, Floats]:
    """g + 1 of equations (10) and (11) in docs/theory.md, and its derivative by each of `ratios`.

    `ratios` (responses, samples) holds absolute values. Each power is taken of a share of the largest
    term, or it would overflow; samples that add nothing to a sum are left out.
    """
    count, samples = ratios.shape
    peaks = ratios.max(axis=1)
    response, sample = np.nonzero(ratios > peaks[:, None] * _NEGLIGIBLE ** (1 / p))
    values = ratios[response, sample]
    trapezoid = np.where((sample == 0) | (sample == samples - 1), 0.5, 1.0) / (samples - 1)
    terms = trapezoid * (values / peaks[response]) ** p
    sums = np.bincount(response, terms, count)
    norms = peaks * sums ** (1 / p)

    shares = norms / norms.max()
    total = (shares**q).sum()
    mean = (shares ** (q + 1)).sum() / total
    by_norm = shares ** (q - 1) * ((q + 1) * shares - q * mean) / total
    derivative = np.zeros_like(ratios)
    derivative[response, sample] = by_norm[response] * norms[response] / values * terms / sums[response]
    derivative[np.abs(derivative) < _NEGLIGIBLE] = 0
    return float(mean * norms.max()), derivative
