"""What the test of each size of device must show."""

import math
from dataclasses import dataclass

from fsopensees.findings.quantities import PERIOD, Quantity, quantities
from fsopensees.findings.schema import Findings
from fsopensees.problem.design import energy_factor
from fsopensees.report.devices import size
from fsopensees.report.typesetting import WHOLE, PageColumn, PageTable

SHARES = (0.25, 0.5, 0.75, 1.0)  # of the peak velocity


@dataclass(frozen=True)
class Prototype:
    """One device of a size, with the largest demands of all its locations."""

    names: tuple[str, ...]
    c: float
    alpha: float
    velocity: float  # this and the stroke have the study's margin
    stroke: float
    energy: float | None  # absorbed in the worst record; the first release did not store it

    def force(self, share: float, factor: float = 1.0) -> float:
        return float(factor * self.c * (share * self.velocity) ** self.alpha)

    @property
    def period(self) -> float | None:
        """Of the sine that reaches both the stroke and the velocity."""
        return 2 * math.pi * self.stroke / self.velocity if self.stroke and self.velocity else None

    @property
    def cycles(self) -> float | None:
        """Of that sine, in which the nominal device absorbs the energy."""
        if self.energy is None or self.period is None:
            return None
        return self.energy / (energy_factor(self.alpha) * self.force(1) * self.stroke)


def prototypes(findings: Findings) -> list[Prototype]:
    """The strongest first."""
    sizes: dict[tuple[float, float, str | None], list[int]] = {}
    for k, damper in enumerate(findings.dampers):
        if damper.c:
            sizes.setdefault((size(damper.c / damper.devices), damper.alpha, damper.model), []).append(k)
    duties = findings.review.duties if findings.review else ()
    found = [
        Prototype(
            names=tuple(findings.dampers[k].name for k in places),
            c=c,
            alpha=alpha,
            velocity=findings.margin * max(findings.dampers[k].velocity for k in places),
            stroke=findings.margin * max(findings.dampers[k].stroke for k in places),
            energy=max((duty.energy.value for duty in duties if duty.damper in places), default=None),
        )
        for (c, alpha, _), places in sizes.items()
    ]
    return sorted(found, key=lambda each: -each.force(1))


def bounds(findings: Findings) -> tuple[float, float]:
    """The lowest and the highest factor on the coefficient."""
    factors = (1.0, *findings.study.dampers.property_factors)
    return min(factors), max(factors)


def table(findings: Findings) -> PageTable | None:
    if not (every := prototypes(findings)):
        return None
    units, factors = quantities(findings), list(dict.fromkeys((1.0, *bounds(findings))))
    shown = every[: WHOLE // len(factors)]
    rows = [(each, factor) for each in shown for factor in factors]

    def once(cells: list[str]) -> list[str]:
        return [text for cell in cells for text in (cell, *[""] * (len(factors) - 1))]

    def known(unit: Quantity, values: list[float | None]) -> list[str]:
        return once(["unknown" if value is None else unit(value) for value in values])

    columns = [
        PageColumn("Locations", "", once([", ".join(each.names) for each in shown]), "name"),
        PageColumn("Stroke", f"± {units.length.unit}", known(units.length, [e.stroke for e in shown])),
        PageColumn("Velocity V", units.velocity.unit, known(units.velocity, [e.velocity for e in shown])),
        PageColumn("Period", "s", known(PERIOD, [each.period for each in shown])),
        PageColumn("Cycles", "", known(Quantity("", 1), [each.cycles for each in shown])),
        *[PageColumn("Bound", "", [f"× {f:g}" if f != 1 else "nominal" for _, f in rows])]
        * (len(factors) > 1),
        *(
            PageColumn(
                f"At {share:g} V" if share < 1 else "At V",
                units.force.unit,
                [units.force(each.force(share, factor)) for each, factor in rows],
            )
            for share in SHARES
        ),
    ]
    return PageTable(
        "For the test of one device of each size"
        + f", the {len(shown)} strongest of {len(every):,}" * (len(shown) < len(every))
        + ": its force at four velocities"
        + (", with the study's property bounds" if factors[1:] else "; the study sets no property bounds")
        + ". A sine of the period shown reaches the schedule's stroke and velocity, and in so many cycles "
        "the nominal device absorbs the energy of its worst record. The force at V can differ from the "
        "schedule's, whose force and velocity may come from different cases.",
        columns,
    )
