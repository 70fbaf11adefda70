"""What a report says of the energy balance."""

from fsopensees.findings.energy import CLOSES
from fsopensees.findings.quantities import Quantity, percent, quantities
from fsopensees.findings.schema import Findings
from fsopensees.report.typesetting import PageColumn, PageTable

NAMES = {
    "dampers": "Dampers",
    "own_dampers": "The model's own dampers",
    "inherent": "Inherent damping",
    "yielding": "Yielding",
    "kinetic": "Left as kinetic",
    "elastic": "Left as elastic",
}


def absence(findings: Findings) -> str:
    if findings.energy:
        return ""
    if findings.building.yielding and not findings.trace.opensees:
        return "There is no energy balance: the frame can yield, and OpenSees has no history of this case."
    return "The result holds no energy balance."


def caption(findings: Findings) -> str:
    if not (energy := findings.energy):
        return ""
    source = "OpenSees" if energy.source == "opensees" else "the engine"
    return (
        f"Where the earthquake's energy goes in the history that governs, from {source}. Each part is found "
        "by itself, so the parts reach the line of the input only if the analysis is in equilibrium."
    )


def table(findings: Findings) -> PageTable | None:
    if not (energy := findings.energy):
        return None
    terms = {"Input": energy.input[-1]} | {NAMES[name]: term[-1] for name, term in energy.terms.items()}
    unit, whole = Quantity.of(quantities(findings).moment.unit, [max(energy.input)], 4), energy.input[-1]
    closes = "closes" if energy.gap <= CLOSES else "does NOT close"
    text = (
        f"The energy at the end of that history. The balance {closes}: at worst its parts differ from the "
        f"input by {Quantity('', 2)(100 * energy.gap)}% of the largest input, and {CLOSES:.0%} is allowed."
    )
    if energy.yielding:
        text += " The elastic part is less the work of gravity, so it is negative if the frame sags or leans."
    return PageTable(
        text,
        [
            PageColumn("Part", "", list(terms), "text"),
            PageColumn("Energy", unit.unit, list(map(unit, terms.values()))),
            PageColumn(
                "Share", "of the input", [percent(v / whole) if whole > 0 else "" for v in terms.values()]
            ),
        ],
    )
