"""What a report says of the price, and of the other designs that were made for comparison."""

import math
from collections.abc import Iterator

from fsopensees.findings.pricing import Bill, OtherDesign
from fsopensees.findings.quantities import counted, percent, quantities, ratio
from fsopensees.findings.schema import FEASIBLE, Findings
from fsopensees.report.devices import sizes
from fsopensees.report.typesetting import Line, PageColumn, PageTable, ratio_cell
from fsopensees.wording import listing

UNLIMITED = "without the member limits"


def worth_telling(findings: Findings) -> bool:
    """Nobody buys a design that fails, unless it is the best that a budget allows."""
    return findings.price is not None and (findings.passed or findings.study.budget is not None)


def lines(findings: Findings) -> Iterator[Line]:
    units = quantities(findings)
    if worth_telling(findings) and findings.price is not None:
        parts = ", ".join(
            f"{units.price(price)} for {what}" for what, price in _parts(findings).items() if price
        )
        yield "Price", units.price(findings.price) + f": {parts}" * bool(parts)


def class_lines(findings: Findings) -> Iterator[Line]:
    prices = findings.study.prices
    if findings.bill and not findings.study.models_priced and prices and (classes := prices.device):
        yield from _largest_class(findings, findings.bill, max(force for force, _ in classes))


def _largest_class(findings: Findings, found: Bill, top: float) -> Iterator[Line]:
    places = found.over or found.binding
    names = listing([f'"{findings.dampers[k].name}"' for k in places], 4)
    largest = f"the largest force class, {quantities(findings).force.text(top)},"
    if found.over:
        yield "Price", f"none, since {largest} does NOT cover {names}"
    elif found.binding:
        yield "Force class", f"{largest} binds at {names}"


def near_miss_lines(findings: Findings) -> Iterator[Line]:
    other = findings.near_miss
    if not (other and other.price is not None and findings.passed and other.price < (findings.price or 0)):
        return
    rise = math.ceil(1e4 * (other.max_ratio - 1)) / 1e4  # never rounded down, to limits that it would miss
    needs = f"needs limits {rise:.2%} higher" if rise > 0 else "may just meet the limits"
    source = f"the engine's {findings.estimate}" if findings.estimate else "in the engine alone"
    source += ", without the residual drift" * findings.limits_residuals
    yield (
        "Near miss",
        f"a design for {quantities(findings).price(other.price)} ({_change(findings, other)}) {needs} "
        f"({source}); see near_miss in result.json",
    )


def other_design_lines(findings: Findings) -> Iterator[Line]:
    for other in findings.rivals or ():
        if other.name == UNLIMITED:
            yield (
                "Member limits",
                f"{_cost_of_limits(findings, other)}without them the design {_outcome(findings, other)}",
            )
        else:
            yield "Other design", f"{other.name}: {_outcome(findings, other)}"


def briefly(findings: Findings) -> str:
    """The other designs, in one sentence."""
    parts = [
        f"{other.name}: {'cannot meet the limits' if _misses(other) else change}"
        for other in findings.rivals or ()
        if (change := _change(findings, other)) or _misses(other)
    ]
    measure = "total" if findings.price is None else "price"
    estimate = f", in the engine's {findings.estimate}" * bool(findings.estimate)
    return f"{'; '.join(parts)} (against this design's {measure}{estimate})" * bool(parts)


def bill(findings: Findings) -> PageTable | None:
    if findings.price is None or not (worth_telling(findings) and (parts := _parts(findings))):
        return None
    price = quantities(findings).price
    return PageTable(
        "The price, at the study's prices. It leaves out any strengthening of members and foundations.",
        [
            PageColumn("Item", "", [*map(str.capitalize, parts), "Total"], "name"),
            PageColumn("Price", "", [price(value) for value in (*parts.values(), findings.price)]),
        ],
    )


def other_designs(findings: Findings) -> PageTable | None:
    if not findings.rivals:
        return None
    units, c = quantities(findings), findings.design.c
    ours = OtherDesign(
        name="this design",
        c=c,
        total=findings.design.total,
        max_ratio=findings.max_ratio,
        price=findings.price,
    )
    every = [ours, *findings.rivals]
    columns = [
        PageColumn("Design", "", [other.name[0].upper() + other.name[1:] for other in every], "name"),
        PageColumn("Locations", "", [str(sum(c > 0 for c in other.c)) for other in every]),
        PageColumn("Total", units.total.unit, [units.total(other.total) for other in every]),
    ]
    if findings.price is not None:
        columns.append(
            PageColumn("Price", "", ["none" if r.price is None else units.price(r.price) for r in every])
        )
    against = ["cannot meet the limits" if _misses(r) else _change(findings, r) for r in findings.rivals]
    columns += [
        PageColumn(
            "Against this design", "in total" if findings.price is None else "in price", ["", *against]
        ),
        PageColumn("Largest ratio", "", [ratio_cell(other.max_ratio) for other in every]),
    ]
    title = "Other designs for the same cases. "
    title += (
        "The uniform one has the same model at every location. "
        if findings.catalogue
        else "The hand methods use every location, and any size. "
    )
    title += "OpenSees did not run them"
    title += f", so each is only the engine's {findings.estimate}." if findings.estimate else "."
    if findings.price is not None and any(other.price is None for other in every):
        title += " A design has no price where a force is over the largest class."
    return PageTable(title, columns)


def _parts(findings: Findings) -> dict[str, float]:
    if not (found := findings.bill):
        return {}
    used = [damper for damper in findings.dampers if damper.c]
    return {
        f"fitting {counted(len(used), 'location')}": found.locations,
        f"testing {counted(sizes(findings), 'model' if findings.catalogue else 'size')}": found.sizes,
        f"buying {counted(sum(damper.devices for damper in used), 'device')}": found.devices,
    }


def _misses(other: OtherDesign) -> bool:
    return other.max_ratio > FEASIBLE


def _change(findings: Findings, other: OtherDesign) -> str:
    """In price where there are prices. There is none against a design that misses the limits."""
    ours, theirs = (
        (findings.design.total, other.total) if findings.price is None else (findings.price, other.price)
    )
    return (
        percent(theirs / ours - 1, signed=True) if ours and theirs is not None and findings.feasible else ""
    )


def _cost_of_limits(findings: Findings, free: OtherDesign) -> str:
    """A search may end a little higher without the limits than with them."""
    if _misses(free) or not _change(findings, free):
        return ""
    units = quantities(findings)
    if findings.price is not None and free.price is not None:
        return f"they cost {units.price(max(0, findings.price - free.price))}; "
    return f"they cost {units.total.text(max(0, findings.design.total - free.total))}; "


def _outcome(findings: Findings, other: OtherDesign) -> str:
    units, estimate = quantities(findings), f", in the {findings.estimate}" * bool(findings.estimate)
    if _misses(other):
        return f"cannot meet the limits; its best reaches {ratio(other.max_ratio)}{estimate}"
    text = f"needs {units.total.text(other.total)}"
    if findings.price is not None:
        text += (
            ", with a force over the largest class"
            if other.price is None
            else f" and costs {units.price(other.price)}"
        )
    change = _change(findings, other)
    return text + f" ({change})" * bool(change) + estimate
