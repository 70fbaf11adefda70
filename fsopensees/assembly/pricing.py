"""A design's price as it is stored, and what to say where no force class covers a device."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fsopensees.criteria import Criteria
from fsopensees.findings.pricing import Bill
from fsopensees.findings.quantities import quantities
from fsopensees.findings.schema import Findings
from fsopensees.problem import Demand
from fsopensees.sizing.pricing import ordered_forces

_BINDS = 0.97  # the share of the largest class
_NAMED = 6  # ratings that are exceeded


class Priced(NamedTuple):
    price: float | None
    bill: Bill | None
    advice: tuple[str, ...]

    @property
    def covered(self) -> bool:
        return not (self.bill and self.bill.over)


def priced(criteria: Criteria, demand: Demand) -> Priced:
    """`demand` is the one that the schedule gives."""
    if not criteria.priced:
        return Priced(None, None, ())
    prices, c, forces = criteria.price_list, demand.c, ordered_forces(criteria, demand)
    top, over = prices.classes[-1], np.flatnonzero(forces > prices.classes[-1])
    classes = np.where(c > 0, np.append(prices.classes, np.inf)[prices.class_of(forces)], np.inf)
    locations, sizes, _ = prices.parts(c, forces)
    bill = Bill(
        locations=locations,
        sizes=sizes,
        devices=prices.parts(c * (forces <= top), forces)[2],
        classes=tuple(force if force < np.inf else None for force in classes.tolist()),
        binding=tuple(np.flatnonzero(forces >= _BINDS * top).tolist()),
        over=tuple(over.tolist()),
    )
    larger = "add a larger class to prices.device, or share the force between more devices or locations"
    if bill.over:
        return Priced(None, bill, (larger,))
    return Priced(prices.price(c, forces), bill, (larger,) * bool(bill.binding and demand.worst > 1))


def rating_warnings(found: Findings) -> Iterator[str]:
    units = quantities(found)
    for over in found.overloaded[:_NAMED]:
        unit = units.force if over.kind == "force" else units.length
        yield (
            f'The {over.kind} of a device at "{over.location}" is {unit.text(over.peak)}, and the model '
            f'"{over.model}" is rated for {unit.text(over.rating)}. So the design does not pass.'
        )


def price_warnings(found: Findings) -> Iterator[str]:
    if (budget := found.study.budget) is not None and (found.price or 0) > budget:
        price = quantities(found).price
        yield f"The price, {price(found.price or 0)}, is OVER the budget of {price(budget)}."
    if not (found.bill and (over := found.bill.over) and (prices := found.study.prices)):
        return
    force, top = quantities(found).force.text, max(force for force, _ in prices.device)
    worst = max(found.dampers, key=lambda damper: damper.device_force)
    others = f", nor those at {len(over) - 1} more of the locations" * (len(over) > 1)
    yield (
        f"The largest force class, {force(top)}, does not cover the "
        f'{force(found.margin * worst.device_force)} of a device at "{worst.name}"{others}. '
        "So the design does not pass, and has no price."
    )
