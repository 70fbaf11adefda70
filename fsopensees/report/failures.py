"""Which dampers' failure matters most, from the scenarios that were run."""

from dataclasses import dataclass
from typing import NamedTuple

from fsopensees.findings.quantities import ratio
from fsopensees.findings.schema import Findings, Performance
from fsopensees.report.compared_designs import compared, partly_run
from fsopensees.report.typesetting import WHOLE, PageColumn, PageTable, ratio_cell

_NEAR = 0.99  # of the largest ratio that any damper's failure gives


class Worst(NamedTuple):
    ratio: float | None  # None where none of those scenarios was run
    scenario: int


@dataclass(frozen=True)
class Failing:
    """The worst scenarios in which one installed damper fails. None where the study has no such scenario."""

    damper: int
    rank: int | None  # ratios that read the same share one
    ratio: float | None  # that it is ranked by
    alone: Worst | None
    together: Worst | None


def worst_failures(findings: Findings, design: Performance) -> tuple[dict[int, Worst], dict[int, Worst]]:
    """By damper: where it fails alone, and where with others. An empty location has nothing to lose."""
    found: tuple[dict[int, Worst], dict[int, Worst]] = {}, {}
    installed = {k for k, damper in enumerate(findings.dampers) if damper.c}
    for index, (scenario, value) in enumerate(zip(findings.scenarios, design.scenarios, strict=True)):
        failed = set(scenario.failed)
        for k in failed & installed:
            known = found[any(j != k and design.c[j] for j in failed)]
            if k not in known or (value is not None and value > (known[k].ratio or -1)):
                known[k] = Worst(value, index)
    return found


def ranking(findings: Findings) -> list[Failing]:
    """By a damper's failure alone, since one that is harmless also fails beside the worst one.

    Where the study fails none alone, they are ranked by their failure with others.
    """
    if not findings.has_failures:
        return []
    alone, together = worst_failures(findings, findings.design)

    def known(k: int, found: dict[int, Worst]) -> float:
        value = found[k].ratio if k in found else None
        return -1.0 if value is None else value

    by = alone or together
    order = sorted({*alone, *together}, key=lambda k: (-known(k, by), -known(k, together), k))
    values = [ratio(known(k, by)) for k in order]
    return [
        Failing(
            damper=k,
            rank=values.index(value) + 1 if known(k, by) >= 0 else None,
            ratio=by[k].ratio if k in by else None,
            alone=alone.get(k),
            together=together.get(k),
        )
        for k, value in zip(order, values, strict=True)
    ]


def leading(ranked: list[Failing]) -> set[int]:
    known = {each.damper: each.ratio for each in ranked if each.ratio is not None}
    return {k for k, value in known.items() if value >= _NEAR * max(known.values())}


def on_elevations(findings: Findings) -> str:
    """What the drawings say of failures, for their caption."""
    if not leading(ranked := ranking(findings)):
        return ""
    how = "alone" if any(each.alone for each in ranked) else "with others"
    source = ", in the cases that OpenSees finished" if partly_run(findings) else ""
    source = ", as the engine estimates it" if compared(findings)[-1].source.endswith("estimate") else source
    return (
        f" In brackets, where there is room, is the largest ratio when that damper fails {how}{source}. "
        f"Those within {1 - _NEAR:.0%} of the highest are orange, with a white core."
    )


def table(findings: Findings) -> PageTable | None:
    if not (ranked := ranking(findings)):
        return None
    shown, source = ranked[:WHOLE], compared(findings)[-1].source or "ratio"
    columns = [
        PageColumn("Rank", "", [str(each.rank or "") for each in shown], "text"),
        PageColumn("Damper", "", [findings.dampers[each.damper].name for each in shown], "name"),
    ]
    for title, found in (("Alone", [f.alone for f in shown]), ("With others", [f.together for f in shown])):
        if any(found):
            cells = [ratio_cell(worst.ratio) if worst else "not studied" for worst in found]
            labels = [
                findings.scenarios[w.scenario].label if w and w.ratio is not None else "" for w in found
            ]
            columns += [PageColumn(title, source, cells), PageColumn("In the scenario", "", labels, "name")]
    text = "Which failures matter: the dampers"
    text += f", the {len(shown)} highest of {len(ranked):,}," * (len(shown) < len(ranked))
    text += " by the largest ratio of peak to limit when each fails."
    if (intact := findings.design.scenarios[0]) is not None:
        spared = any(not level.failures for level in findings.levels or ())
        text += f" With none failed and nominal properties it is {ratio(intact)}"
        text += ", at levels that include some without failures." if spared else "."
    if partly_run(findings):
        text += " Not every case ran to its end, so each ratio may be higher, and the order may differ."
    ranked_ones = {each.damper for each in ranked}
    if spare := sum(bool(d.c) and k not in ranked_ones for k, d in enumerate(findings.dampers)):
        text += f" The study never fails {spare} of the dampers, so nothing is known of their loss."
    return PageTable(text, columns)
