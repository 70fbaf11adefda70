"""What a report says of a frame that was designed against its real materials."""

from fsopensees.findings.quantities import DRIFT, coordinate, ratio
from fsopensees.findings.schema import Findings, Hinge, Yielded
from fsopensees.report import stories
from fsopensees.report.typesetting import PageColumn, PageTable

_MOST_HINGES = 12


def histories(findings: Findings) -> PageTable | None:
    if not (found := findings.yielding):
        return None
    both = found.bare, found.design

    def ratios(values: list[float | None]) -> list[str]:
        return ["did not finish" if value is None else ratio(value) for value in values]

    residuals = [
        PageColumn("Residual drift", "over the peak's limit", ratios([h.residual_ratio for h in both]))
    ]
    if found.design.drift_share is not None and stories.height(findings, 0):
        shares = {"Peak": [h.drift_share for h in both], "Residual": [h.residual_share for h in both]}
        residuals = [
            PageColumn(f"{kind} drift", "% of height", ["" if s is None else DRIFT(100 * s) for s in own])
            for kind, own in shares.items()
        ]
    return PageTable(
        "The histories in OpenSees. Each figure is the largest in any of them. Ductility is the peak "
        "deformation over that at yield. The residual drift is what remains once the building is at rest.",
        [
            PageColumn("Building", "", ["No dampers", "With the dampers"], "text"),
            PageColumn("Histories", "", [f"{history.cases or 1:,}" for history in both]),
            PageColumn("Case of the peak drift", "", [_case(findings, history) for history in both], "text"),
            PageColumn("Peak drift", "over its limit", ratios([history.ratio for history in both])),
            *residuals,
            PageColumn(
                "Largest ductility",
                "",
                [_ductility(h, h.hinges[0] if h.hinges else None) for h in both],
            ),
        ],
    )


def hinges(findings: Findings) -> PageTable | None:
    if not (findings.yielding and (places := findings.yielding.design.hinges[:_MOST_HINGES])):
        return None
    found = findings.yielding
    bare = {(h.element, h.action, h.point): h for h in found.bare.hinges}
    return PageTable(
        "The places that yield most with the dampers, in those histories. No limit was set on ductility. "
        "That of a beam or a column is of its end's rotation, and a section's curvature can have twice as "
        "much or more. That of a spring is its own, so a stiff spring shows many times its member's.",
        [
            PageColumn("Element", "", [str(h.element) for h in places], "text"),
            PageColumn("Yields in", "", [h.action for h in places], "text"),
            PageColumn(
                "At", findings.units.length, [", ".join(map(coordinate, h.point)) for h in places], "text"
            ),
            PageColumn("Ductility", "with the dampers", [_ductility(found.design, h) for h in places]),
            *[PageColumn("Case", "", [_cause(findings, h) for h in places], "text")] * bool(places[0].record),
            PageColumn(
                "Ductility",
                "without",
                [_ductility(found.bare, bare.get((h.element, h.action, h.point))) for h in places],
            ),
        ],
    )


def _ductility(history: Yielded, hinge: Hinge | None) -> str:
    return "did not finish" if history.ratio is None else f"{hinge.ductility:.1f}" if hinge else "elastic"


def _cause(findings: Findings, hinge: Hinge) -> str:
    return f"{hinge.record}, {findings.scenarios[hinge.scenario or 0].label}"


def _case(findings: Findings, history: Yielded) -> str:
    label = findings.scenarios[history.scenario].label
    return (
        history.record
        if findings.yielding and history is findings.yielding.bare
        else f"{history.record}, {label}"
    )
