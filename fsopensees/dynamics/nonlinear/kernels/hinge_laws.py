"""The laws of dynamics/hinges/law.py in every lane, and their adjoint.

`tables` is (spans, traits, terms), as `hinge_tables` lays them out. `memory` is what the last step left:
x, q, and the farthest x on the positive and on the negative side, each for all the hinges in turn.
"""

from typing import Any

from fsopensees.dynamics.compiled import inner
from fsopensees.dynamics.nonlinear.kernels.hinge_layout import (
    PARTNERS,
    RETRACING,
    SECANT,
    SPAN,
    STRONGEST,
    TERM,
    TRAIT,
    WEAKEST,
)
from fsopensees.dynamics.nonlinear.kernels.lanes import beyond, every, if_less, larger, smaller


@inner
def find_strengths(tables: Any, count: int, memory: Any, strengths: Any) -> None:
    """For each hinge, the factors on its positive and its negative thresholds. Then each one's growth."""
    for j in range(count):
        span, trait, gained = beyond(tables[0], SPAN * j), beyond(tables[1], TRAIT * j), every(1.0)
        grown = every(0.0)
        for k in range(PARTNERS):
            if span[4 + k] >= 0:
                other, by = beyond(memory, span[4 + k]), beyond(trait, 3 + 5 * k)
                q, p = other[count], other[0] - other[count]
                gained += q * if_less(0.0, q, by[0], by[1])
                grown += p * if_less(0.0, p, by[2], by[3]) + by[4] * (other[2 * count] + other[3 * count])
        strengths[2 * count + j] = grown
        for side in range(2):
            lost = trait[2] * larger(0.0, memory[(2 + side) * count + j] - trait[1])
            strengths[2 * j + side] = smaller(STRONGEST, larger(WEAKEST, gained - lost))


@inner
def _bend(kind: float, along: Any, farthest: Any, threshold: Any) -> Any:
    """Its value, and its slopes by `along`, by `farthest` and by `threshold`."""
    excess, over = larger(0.0, along - threshold), if_less(threshold, along, 1.0, 0.0)
    if kind == RETRACING:
        return excess, over, every(0.0), 0.0 - over
    gap, ahead = larger(0.0, farthest - threshold), larger(0.0, along)
    if kind == SECANT:
        inverse = 1.0 / larger(threshold, farthest)
        value, slope = ahead * gap * inverse, gap * inverse
        less = if_less(0.0, gap, ahead * inverse, 0.0)
        more = less * threshold * inverse
    else:
        value, slope = smaller(ahead, gap), if_less(along, gap, 1.0, 0.0)
        less = more = if_less(0.0, gap, 1.0 - slope, 0.0)
    return (
        if_less(farthest, along, excess, value),
        if_less(farthest, along, over, if_less(0.0, along, slope, 0.0)),
        if_less(farthest, along, 0.0, more),
        0.0 - if_less(farthest, along, over, less),
    )


@inner
def _bends(tables: Any, count: int, j: int, memory: Any, strengths: Any, x: Any) -> Any:
    """Their part of one hinge's p, and its slope."""
    span, value, slope = beyond(tables[0], SPAN * j), every(0.0), every(0.0)
    for side in range(2):
        sign, farthest = 1.0 - 2 * side, memory[(2 + side) * count + j]
        for s in range(span[1 + side], span[2 + side]):
            term = beyond(tables[2], TERM * s)
            bend = _bend(term[2], sign * x, farthest, term[1] * strengths[2 * j + side])
            value += (sign * term[0]) * bend[0]
            slope += term[0] * bend[1]
    return value, slope


@inner
def evaluate(tables: Any, count: int, j: int, memory: Any, strengths: Any, plays: Any, x: Any) -> Any:
    """One hinge's p if this step ends at x, and its slope."""
    span, up, down = beyond(tables[0], SPAN * j), strengths[2 * j], strengths[2 * j + 1]
    value, slope = _bends(tables, count, j, memory, strengths, x)
    value += strengths[2 * count + j]
    for s in range(span[0], span[1]):
        term, z = beyond(tables[2], TERM * s), plays[s]
        moved = smaller(larger(z, x - up * term[1]), x + down * term[2])
        value += term[0] * moved
        slope += if_less(0.0, abs(moved - z), term[0], 0.0)
    return value, slope


@inner
def commit(tables: Any, count: int, memory: Any, strengths: Any, plays: Any, x: Any, p: Any) -> None:
    """End the step. Each play adds a digit of base 4 to the last vector: 1 if raised, 2 if lowered."""
    for j in range(count):
        span, now, digits = beyond(tables[0], SPAN * j), x[j], every(0.0)
        for s in range(span[0], span[1]):
            term, z = beyond(tables[2], TERM * s), plays[s]
            moved = smaller(larger(z, now - strengths[2 * j] * term[1]), now + strengths[2 * j + 1] * term[2])
            plays[s], digits = moved, 4.0 * digits + if_less(z, moved, 1.0, if_less(moved, z, 2.0, 0.0))
        memory[j], memory[count + j], memory[4 * count + j] = now, now - p[j], digits
        memory[2 * count + j] = larger(memory[2 * count + j], now)
        memory[3 * count + j] = larger(memory[3 * count + j], 0.0 - now)


@inner
def recall(
    tables: Any, count: int, before: Any, after: Any, strengths: Any, adjoint: Any, slopes: Any
) -> None:
    """The slopes of a taped step, with what its x did to the memory added to the adjoint of x.

    `adjoint` is (memory, plays, dragged). `dragged` gets 1 for a play that was raised and -1 if lowered.
    """
    memory, plays, dragged = adjoint
    for j in range(count):
        span, x, digits = beyond(tables[0], SPAN * j), after[j], after[4 * count + j]
        slope, total = _bends(tables, count, j, before, strengths, x)[1], memory[j]
        place = float(1 << 2 * (span[1] - span[0]))
        for s in range(span[0], span[1]):
            place *= 0.25
            dragged[s] = if_less(digits, place, 0.0, if_less(digits, 2 * place, 1.0, -1.0))
            digits -= if_less(digits, place, 0.0, if_less(digits, 2 * place, place, 2 * place))
            slope += tables[2][TERM * s] * abs(dragged[s])
            total += plays[s] * abs(dragged[s])
        for side in range(2):
            sign, at = 1.0 - 2 * side, (2 + side) * count + j
            total += if_less(before[at], sign * x, sign * memory[at], 0.0)
            memory[at] = if_less(before[at], sign * x, 0.0, memory[at])
        memory[j], slopes[j] = total, slope


@inner
def retrace(tables: Any, count: int, before: Any, after: Any, strengths: Any, adjoint: Any, p: Any) -> None:
    """Carry `p`, the adjoint of the laws' values, back to the plays, the farthest x and the partners."""
    memory, plays, dragged = adjoint
    for j in range(count):
        span, trait = beyond(tables[0], SPAN * j), beyond(tables[1], TRAIT * j)
        up = down = gained = every(0.0)
        for s in range(span[0], span[1]):
            term = beyond(tables[2], TERM * s)
            total = plays[s] + term[0] * p[j]
            up -= if_less(0.0, dragged[s], term[1] * total, 0.0)
            down += if_less(dragged[s], 0.0, term[2] * total, 0.0)
            plays[s] = if_less(0.0, abs(dragged[s]), 0.0, total)
        for side in range(2):
            sign, at, own = 1.0 - 2 * side, (2 + side) * count + j, strengths[2 * j + side]
            strength = down if side else up
            for s in range(span[1 + side], span[2 + side]):
                term = beyond(tables[2], TERM * s)
                bend = _bend(term[2], sign * after[j], before[at], term[1] * own)
                memory[at] += (sign * term[0]) * p[j] * bend[2]
                strength += (sign * term[0] * term[1]) * p[j] * bend[3]
            strength = if_less(WEAKEST, own, if_less(own, STRONGEST, strength, 0.0), 0.0)
            memory[at] -= if_less(trait[1], before[at], trait[2] * strength, 0.0)
            gained += strength
        for k in range(PARTNERS):
            if span[4 + k] >= 0:
                was, other = beyond(before, span[4 + k]), beyond(memory, span[4 + k])
                by = beyond(trait, 3 + 5 * k)
                grown = p[j] * if_less(was[count], was[0], by[2], by[3])
                other[0] += grown
                other[count] += gained * if_less(0.0, was[count], by[0], by[1]) - grown
                other[2 * count] += by[4] * p[j]
                other[3 * count] += by[4] * p[j]
