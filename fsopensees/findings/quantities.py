"""One format for each quantity, which the terminal, the page and the figures share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from fsopensees.findings.schema import CONFIRMED, FEASIBLE, Findings, Limit


@dataclass(frozen=True)
class Quantity:
    """A fixed number of decimals, with thousands marked and no exponent."""

    unit: str
    decimals: int

    @classmethod
    def of(cls, unit: str, values: Iterable[float], figures: int = 3) -> "Quantity":
        """Decimals that give `figures` significant figures to each value within a tenth of the largest."""
        sizes = [abs(value) for value in values if value] or [10.0**figures]
        least = float(f"{max(min(sizes), max(sizes) / 10):.{figures}g}")
        return cls(unit, max(0, figures - 1 - math.floor(math.log10(least))))

    @classmethod
    def to_order(cls, unit: str, values: Iterable[float]) -> "Quantity":
        """For a coefficient or a price, whose largest value has at least four figures."""
        return cls.of(unit, [max(values, default=0)], 4)

    def __call__(self, value: float) -> str:
        if value > 0 and not round(value, self.decimals):
            return f"< {10.0**-self.decimals:.{self.decimals}f}"
        return f"{value:z,.{self.decimals}f}"

    def text(self, value: float) -> str:
        return self._with_unit(self(value))

    def span(self, values: Iterable[float]) -> str:
        ordered = sorted(values)
        return self._with_unit(" to ".join(dict.fromkeys(map(self, (ordered[0], ordered[-1])))))

    def _with_unit(self, text: str) -> str:
        return f"{text}{' ' * (self.unit != '%')}{self.unit}".strip()


PERIOD, ACCELERATION, DRIFT = Quantity("s", 3), Quantity("g", 3), Quantity("%", 2)


@dataclass(frozen=True)
class Quantities:
    coefficient: Quantity
    damping: Quantity  # the design's `total_damping`
    total: Quantity  # that by which designs compare
    force: Quantity
    moment: Quantity
    length: Quantity
    velocity: Quantity
    price: Quantity

    def limited(self, response: Limit) -> Quantity:
        named = {"drift": self.length, "acceleration": ACCELERATION, "moment": self.moment}
        named |= dict.fromkeys(("residual", "stroke"), Quantity.of(self.length.unit, [response.limit]))
        return named.get(response.kind, self.force)


def quantities(findings: Findings) -> Quantities:
    """The decimals suit the result's units and the size of its building."""
    units, dampers, members = findings.units, findings.dampers, findings.members or ()

    def limits(kind: str) -> list[float]:
        return [response.limit for response in findings.responses if response.kind == kind]

    # A hundredth of the weight stands in where there is no damper.
    light = 0.01 * units.gravity * max(findings.building.mass.values())
    c = [d.c / d.devices for d in dampers if d.c] or [0, *(findings.basic.c if findings.basic else ())]
    coefficient = Quantity.to_order(units.coefficient(findings.exponent), c)
    linear = Quantity.to_order(
        f"{units.coefficient()} as linear equivalents", [findings.design.total or 1000]
    )
    return Quantities(
        coefficient=coefficient,
        damping=coefficient if findings.exponent else linear,
        total=linear if len(findings.study.dampers.exponents) > 1 else coefficient,
        force=Quantity.of(units.force, [d.device_force for d in dampers if d.device_force] or [light]),
        moment=Quantity.of(
            f"{units.force}·{units.length}", [*(m.moment for m in members), *limits("moment")]
        ),
        length=Quantity.of(units.length, [min(limits("drift"))]),
        velocity=Quantity.of(f"{units.length}/s", [max(d.velocity for d in dampers)]),
        price=Quantity.to_order("", [findings.price or findings.study.budget or 0]),
    )


def ratio(value: float) -> str:
    """Three decimals. A ratio that is over what counts as met is never rounded down to it."""
    shown = round(value, 3)
    return f"{shown + 0.001 * (shown in (FEASIBLE, CONFIRMED) and value > shown):z,.3f}"


def percent(share: float, signed: bool = False) -> str:
    return f"{share:{'+' * signed}z,.1%}"


def factor(value: float) -> str:
    """A record's scale, or any other multiplier, to four figures."""
    return f"{float(f'{value:.4g}'):,.10g}"


def coordinate(value: float) -> str:
    return f"{float(f'{round(value, 6):.5g}'):z,.10g}"


def number(value: float, figures: int = 4) -> str:
    """For a quantity that is stated once."""
    return Quantity.of("", [value], figures)(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
