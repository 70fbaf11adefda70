"""What a report says of the price, and of the other designs that were made for comparison."""

from collections.abc import Iterator

from fsopensees.report.devices import sizes
from fsopensees.report.typesetting import Line, PageColumn, PageTable, ratio_cell, some
from fsopensees.results.findings import FEASIBLE, Findings
from fsopensees.results.pricing import Bill, Rival
from fsopensees.results.quantities import counted, percent, quantities, ratio

UNLIMITED = "without the member limits"


def lines(findings: Findings) -> Iterator[Line]:
    units = quantities(findings)
    if findings.price is not None:
        parts = ", ".join(
            f"{units.price(price)} for {what}" for what, price in _parts(findings).items() if price
        )
        yield "Price", units.price(findings.price) + f": {parts}" * bool(parts)
    if findings.bill and (classes := findings.study["prices"]["device"]):
        yield from _largest_class(findings, findings.bill, max(force for force, _ in classes))


def _largest_class(findings: Findings, found: Bill, top: float) -> Iterator[Line]:
    """With shared sizes, it can rule out a cheaper design while no force is near it."""
    places = found.over or found.binding or [k for k, force in enumerate(found.classes) if force == top]
    names = some([f'"{findings.dampers[k].name}"' for k in places])
    largest = f"the largest force class, {quantities(findings).force.text(top)},"
    if found.over:
        yield "Price", f"none, since {largest} does NOT cover {names}"
    elif found.binding:
        yield "Force class", f"{largest} binds at {names}"
    elif places and findings.search:
        yield (
            "Force class",
            f"{largest} is a limit, and is used at {names}; a larger one may allow a lower price",
        )


def least_total(findings: Findings) -> float | None:
    """That of the design with the least damping, where this one has the least price."""
    return next(
        (r.total for r in findings.rivals or () if r.name == "least damping" and not _misses(r)), None
    )


def rival_lines(findings: Findings) -> Iterator[Line]:
    for rival in findings.rivals or ():
        if rival.name == UNLIMITED:
            yield (
                "Member limits",
                f"{_cost_of_limits(findings, rival)}without them the design {_outcome(findings, rival)}",
            )
        else:
            yield "Other design", f"{rival.name}: {_outcome(findings, rival)}"


def briefly(findings: Findings) -> str:
    """The other designs, in one sentence."""
    parts = [
        f"{rival.name}: {'cannot meet the limits' if _misses(rival) else change}"
        for rival in findings.rivals or ()
        if (change := _change(findings, rival)) or _misses(rival)
    ]
    measure = "total" if findings.price is None else "price"
    estimate = f", in the engine's {findings.estimate}" * bool(findings.estimate)
    return f"{'; '.join(parts)} (against this design's {measure}{estimate})" * bool(parts)


def bill(findings: Findings) -> PageTable | None:
    if findings.price is None or not (parts := _parts(findings)):
        return None
    price = quantities(findings).price
    return PageTable(
        "The price, at the study's prices. It leaves out any strengthening of members and foundations.",
        [
            PageColumn("Item", "", [*map(str.capitalize, parts), "Total"], "name"),
            PageColumn("Price", "", [price(value) for value in (*parts.values(), findings.price)]),
        ],
    )


def rivals(findings: Findings) -> PageTable | None:
    if not findings.rivals:
        return None
    units, c = quantities(findings), findings.design.c
    ours = Rival(name="this design", c=c, total=sum(c), max_ratio=findings.max_ratio, price=findings.price)
    every = [ours, *findings.rivals]
    columns = [
        PageColumn("Design", "", [rival.name[0].upper() + rival.name[1:] for rival in every], "name"),
        PageColumn("Locations", "", [str(sum(c > 0 for c in rival.c)) for rival in every]),
        PageColumn("Total", units.coefficient.unit, [units.coefficient(rival.total) for rival in every]),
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
        PageColumn("Largest ratio", "", [ratio_cell(rival.max_ratio) for rival in every]),
    ]
    title = "Other designs for the same cases. The hand methods use every location, and any size. "
    title += "OpenSees did not run them"
    title += f", so each is only the engine's {findings.estimate}." if findings.estimate else "."
    if findings.price is not None and any(rival.price is None for rival in every):
        title += " A design has no price where a force is over the largest class."
    return PageTable(title, columns)


def _parts(findings: Findings) -> dict[str, float]:
    if not (found := findings.bill):
        return {}
    used = [damper for damper in findings.dampers if damper.c]
    return {
        f"fitting {counted(len(used), 'location')}": found.locations,
        f"testing {counted(sizes(findings), 'size')}": found.sizes,
        f"buying {counted(sum(damper.devices for damper in used), 'device')}": found.devices,
    }


def _misses(rival: Rival) -> bool:
    return rival.max_ratio > FEASIBLE


def _change(findings: Findings, rival: Rival) -> str:
    """In price where there are prices. There is none against a design that misses the limits."""
    ours, theirs = (
        (findings.total_damping, rival.total) if findings.price is None else (findings.price, rival.price)
    )
    return (
        percent(theirs / ours - 1, signed=True) if ours and theirs is not None and findings.feasible else ""
    )


def _cost_of_limits(findings: Findings, free: Rival) -> str:
    """A search may end a little higher without the limits than with them."""
    if _misses(free) or not _change(findings, free):
        return ""
    units = quantities(findings)
    if findings.price is not None and free.price is not None:
        return f"they cost {units.price(max(0, findings.price - free.price))}; "
    return f"they cost {units.coefficient.text(max(0, findings.total_damping - free.total))}; "


def _outcome(findings: Findings, rival: Rival) -> str:
    units, estimate = quantities(findings), f", in the {findings.estimate}" * bool(findings.estimate)
    if _misses(rival):
        return f"cannot meet the limits; its best reaches {ratio(rival.max_ratio)}{estimate}"
    text = f"needs {units.coefficient.text(rival.total)}"
    if findings.price is not None:
        text += (
            ", with a force over the largest class"
            if rival.price is None
            else f" and costs {units.price(rival.price)}"
        )
    change = _change(findings, rival)
    return text + f" ({change})" * bool(change) + estimate
