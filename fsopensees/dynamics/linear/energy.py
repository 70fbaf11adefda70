"""The energy that linear dampers absorb: the sum of c Δs² / h. Symbols are those of stepper.py."""

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.dynamics.linear.blocks import LENGTH, Blocks
from fsopensees.dynamics.linear.stepper import Stepper


def squared_steps(stepper: Stepper, strokes: Floats, blocks: Blocks, starts: Floats) -> Floats:
    """The sum of Δs² for each row of `strokes` (O, N), as (S, records, O).

    Within a block Δs = D x, so the sum is that of DᵀD times Σ x xᵀ, term by term. No step is ever read.
    """
    readout, leap = stepper.readout(strokes, LENGTH), stepper.leap(LENGTH)
    sums = np.empty((len(starts), len(blocks.counts), len(strokes)))
    squares = np.empty((len(blocks.counts), starts.shape[2], starts.shape[2]))
    for design, x in enumerate(starts):
        steps = np.diff(readout[design], axis=0, append=(strokes @ leap[design].T)[None]).swapaxes(0, 1)
        for record, own in enumerate(np.split(x[blocks.by_record], blocks.firsts[1:])):
            np.matmul(own.T, own, out=squares[record])
        forms = np.ascontiguousarray(steps.swapaxes(1, 2)) @ steps
        sums[design] = squares.reshape(len(squares), -1) @ forms.reshape(len(forms), -1).T
    return np.maximum(sums, 0)
