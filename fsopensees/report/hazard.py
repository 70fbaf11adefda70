"""What a report says of hazard levels, accidental torsion and a target spectrum."""

from collections.abc import Iterator
from pathlib import PureWindowsPath

from fsopensees.findings.hazard import LevelResult, Scaling
from fsopensees.findings.quantities import PERIOD, factor, percent, ratio
from fsopensees.findings.schema import FEASIBLE, Findings
from fsopensees.report.compared_designs import compared
from fsopensees.report.limits import case, largest, limits_text, of_kind, within
from fsopensees.report.typesetting import Line, PageColumn, PageTable, ratio_cell, selection

COMPONENTS = {"rotd100": "RotD100", "srss": "SRSS", "geomean": "geometric mean"}


def scalings(findings: Findings) -> dict[str, Scaling]:
    """By the level whose own it is, with "" for the study's."""
    own = {level.name: level.scaling for level in findings.levels or () if level.scaling}
    shared = findings.scaling
    repeated = any(shared == scaling for scaling in own.values() if not scaling.fit)
    return ({"": shared} if shared and not repeated else {}) | own


def file_name(scaling: Scaling) -> str:
    """The result may come from any system, and this kind of path knows both slashes."""
    return PureWindowsPath(scaling.file).name


def falls_short(scaling: Scaling) -> bool:
    return scaling.least_share < scaling.share * (1 - 1e-6)


def level_lines(findings: Findings) -> Iterator[Line]:
    levels = findings.levels or ()
    for level in levels:
        top = max(levels, key=lambda level: level.max_ratio)
        governs = (
            " governs" if level is top else " governs too" * (ratio(level.max_ratio) == ratio(top.max_ratio))
        )
        outcome = ratio_cell(level.max_ratio, limited=False) + ", NOT met" * (level.max_ratio > FEASIBLE)
        mean = "mean " * level.averaged
        yield (
            "Level",
            f'"{level.name}"{governs}: largest ratio {outcome}; '
            f"records × {factor(level.scale)}, {mean}drifts within {_drift_limits(findings, level)}, "
            + ("with failures" if level.failures and findings.has_failures else "every damper intact"),
        )


def target_lines(findings: Findings) -> Iterator[Line]:
    for name, scaling in scalings(findings).items():
        yield (
            "Target",
            f'at level "{name}", ' * bool(name) + target(scaling) + _before_scale(findings, name, scaling),
        )


def torsion(findings: Findings) -> str:
    places = list(dict.fromkeys(record.mass for record in findings.records if record.mass))
    if not places:
        return ""
    share = findings.study.model.eccentricity or 0.0
    return (
        f"each floor's mass as modelled, and moved by {100 * share:g}% of its width towards "
        f"{', '.join(places[:-1])} and {places[-1]} in turn"
    )


def target(scaling: Scaling) -> str:
    how = f" ({COMPONENTS[scaling.components]})" if scaling.components else ""
    reach = "reaches only" if falls_short(scaling) else "reaches at least"
    return (
        f"the suite's mean{how} {reach} {percent(scaling.least_share)} of {file_name(scaling)} from "
        f"{PERIOD.span(scaling.range)}, where {percent(scaling.share)} is asked; the records were "
        + ("scaled to it" if scaling.fit else "only checked")
        + (f", at the level's scale of {factor(scaling.level_scale)}" if scaling.level_scale else "")
    )


def levels(findings: Findings) -> PageTable | None:
    if not (found := findings.levels):
        return None
    drifts = of_kind(findings, "drift")
    return PageTable(
        "Hazard levels. One design is held to them all. Without dampers, only the drifts are counted.",
        [
            PageColumn("Level", "", [level.name for level in found], "name short"),
            PageColumn("Scale", "", [factor(level.scale) for level in found]),
            PageColumn(
                "Drift limit",
                "",
                [_drift_limits(findings, level) + ", on the mean" * level.averaged for level in found],
                "name",
            ),
            PageColumn("Failures", "", [_yes(findings.has_failures and v.failures) for v in found], "text"),
            PageColumn(
                "No dampers",
                compared(findings)[0].source or "ratio",
                [ratio_cell(largest(level.bare, drifts)) for level in found],
            ),
            PageColumn("Design", "ratio", [ratio_cell(level.max_ratio) for level in found]),
            PageColumn(
                "Governs", "", [within(level, case(findings, level.governing)) for level in found], "name"
            ),
        ],
    )


def positions(findings: Findings) -> PageTable | None:
    if not (moved := torsion(findings)):
        return None
    places = list(dict.fromkeys(record.mass for record in findings.records))

    def largest(ratios: tuple[float | None, ...]) -> list[str]:
        known = [
            (record.mass, r) for record, r in zip(findings.records, ratios, strict=True) if r is not None
        ]
        tops = (max((r for mass, r in known if mass == place), default=None) for place in places)
        return [ratio_cell(top, limited=False) for top in tops]

    return PageTable(
        f"Accidental torsion: {moved}. Each ratio is the largest under one record alone.",
        [
            PageColumn("Mass", "", [f"towards {p}" if p else "as modelled" for p in places], "text"),
            PageColumn("No dampers", compared(findings)[0].source or "ratio", largest(findings.bare.records)),
            PageColumn("Design", "ratio", largest(findings.design.records)),
        ],
    )


def factors(findings: Findings) -> PageTable | None:
    if not (found := scalings(findings)):
        return None
    names = list(dict.fromkeys(name for scaling in found.values() for name in scaling.factors))
    shown, which = selection([max(s.factors.get(name, 0) for s in found.values()) for name in names])
    names = [names[k] for k in shown]
    return PageTable(
        f"The whole factor on each record's file{which}"
        + ", before a level's scale" * bool(findings.levels)
        + ".",
        [
            PageColumn("Record", "", names, "name"),
            *(
                PageColumn("Factor", level, [factor(s.factors[n]) if n in s.factors else "" for n in names])
                for level, s in found.items()
            ),
        ],
    )


def _before_scale(findings: Findings, name: str, scaling: Scaling) -> str:
    """A fit comes before a level's scale. So did a mere check, in results that have no `level_scale`."""
    users = [v for v in findings.levels or () if (v.name == name if name else not v.scaling)]
    return ", before the level's scale" * (not scaling.level_scale and any(v.scale != 1 for v in users))


def _drift_limits(findings: Findings, level: LevelResult) -> str:
    return limits_text(findings, of_kind(findings, "drift"), level)


def _yes(value: bool) -> str:
    return "yes" if value else "no"
