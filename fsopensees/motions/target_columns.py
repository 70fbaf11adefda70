"""Which two columns of a target's file are the spectrum, and in what units. What is assumed is said."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fsopensees.arrays import Floats
from fsopensees.errors import InputError
from fsopensees.motions.tables.header import FACTOR, UNIT_FACTOR
from fsopensees.motions.target_labels import (
    ACCELERATION,
    DISPLACEMENT,
    FREQUENCY,
    HERTZ,
    PERIOD,
    RADIANS,
    RATIO,
    SECONDS,
    VELOCITY,
    G,
    Label,
    SpectralUnit,
    label,
)
from fsopensees.text import NumberTable
from fsopensees.wording import listing

HEAD_THEM = (
    'head the columns with their units, as in "Period (s)" or "Frequency (Hz)", and "Sa (g)" or "Sa (m/s2)"'
)
AT_ZERO = 0.02  # s. Only a spectrum of acceleration against period is far from nothing so near to zero.

_AXES = (PERIOD, FREQUENCY)
_OTHERS = (VELOCITY, DISPLACEMENT, RATIO)
_SOME_UNIT = re.compile(r"[^\W\d] ?/ ?[^\W\d]+\^?2(?!\d)|[*×·] ?g\b")  # per something squared, or times g
_IN_PARTS = r"[(\[] ?(?!1 ?g)[\d.,e/^-]+ ?(?:g\b|[cm]?m ?/)"  # as in (0.01 g)
_ONLY_A_UNIT = re.compile(r"\W*(?:(?:note|units?|all|values|accelerations?|sa|are|in)\W+)*\S+")
_DAMPING = re.compile(
    r"(\d+(?:[.,]\d+)?) ?%[ -]?damp|(?:damping(?: ratio)?|[ξζ])[ :=(]*(?:of )?(\d+(?:[.,]\d+)?) ?%"
)
_DOUBTS = {
    r"^(?!.*horizontal).*\bverti[ck]al": "a vertical spectrum, and it was taken as a horizontal one",
    rf"{FACTOR}|normali[sz]|(?<![\dg])(?:{UNIT_FACTOR})": "a factor, and none was applied",
}


@dataclass(frozen=True)
class TargetColumn:
    heading: str
    label: Label
    values: Floats

    @property
    def name(self) -> str:
        return f'"{self.heading[:60]}"' if self.heading else "a column without a heading"


@dataclass(frozen=True)
class TargetColumns:
    axis: Floats
    axis_unit: SpectralUnit
    values: Floats
    unit: SpectralUnit
    stated: bool  # whether the file itself says what both are
    warnings: tuple[str, ...]


def target_columns(table: NumberTable) -> TargetColumns:
    columns = [TargetColumn(c.heading, label(c.heading), np.array(c.values)) for c in table.columns]
    remarks = {f'line {line}, "{text[:60]}",': label(text) for text, line in table.remarks.items()}
    axis, values, passed_over = _chosen(columns)
    # A title with a comma in it may have passed for the headings, so each speaks of both columns.
    remarks = {f"the heading {c.name}": c.label for c in (values, axis) if c.heading} | remarks
    axis_unit, axis_assumed = _axis_unit(axis, remarks)
    unit, unit_assumed = _unit(values, remarks)
    assumed = [*axis_assumed, *unit_assumed]
    warnings = [f"{', and '.join(assumed)}. To be sure, {HEAD_THEM}"] if assumed else []
    if passed_over:
        warnings.append(
            f"{values.name} was taken as the spectrum, and not {listing((c.name for c in passed_over), 4)}; "
            "to be sure, keep two columns"
        )
    warnings += _doubts(remarks, unit)
    return TargetColumns(axis.values, axis_unit, values.values, unit, not assumed, tuple(warnings))


def _chosen(columns: list[TargetColumn]) -> tuple[TargetColumn, TargetColumn, list[TargetColumn]]:
    """The axis, the spectrum, and other columns that may be spectra. By their headings, or else by order."""
    axes = next(filter(None, ([c for c in columns if c.label.quantity == kind] for kind in _AXES)), [])
    if len(columns) == 2:
        first, second = columns
        if first.label.quantity not in _AXES and second.label.quantity in _AXES:
            return second, first, []
        if first.label.quantity == ACCELERATION and first.label.bare and first.label.units:
            raise InputError(
                f"its first column is headed {first.name}; give the period first, or {HEAD_THEM}"
            )
        return first, second, []
    spectra = [c for c in columns if _may_be_spectrum(c)]
    marked = [c for c in spectra if "target" in c.label.text]
    named = [c for c in spectra if c.label.quantity]
    if len(axes) == 1 and len(marked) == 1:
        return axes[0], marked[0], []
    if len(axes) == 1 and len(spectra) == 1:
        return axes[0], spectra[0], []
    if len(axes) == 1 and len(named) == 1 and named[0].label.bare:
        return axes[0], named[0], [c for c in spectra if c is not named[0]]
    if len(axes) == 1 and spectra:
        raise InputError(
            f"it has {len(columns)} columns of numbers; which is the target, of "
            f'{listing((c.name for c in spectra), 6)}? Put the word "target" in the heading of that one '
            'alone, as in "Target (g)", or keep it and the periods and delete the rest'
        )
    raise InputError(
        f"it has {len(columns)} columns of numbers, and which to use is not clear; keep two, the period in s "
        "and the acceleration in g, with a row for each period"
    )


def _may_be_spectrum(column: TargetColumn) -> bool:
    """Row numbers and a constant, such as the damping, are none."""
    if column.label.quantity:
        return column.label.quantity == ACCELERATION
    steps = np.diff(column.values)
    return bool(steps.any() and (steps != 1).any())


def _axis_unit(column: TargetColumn, remarks: dict[str, Label]) -> tuple[SpectralUnit, list[str]]:
    """With what was assumed."""
    said = column.label
    if said.quantity in _AXES:
        units, named = said.units_of(said.quantity), {*said.named} & {*_AXES}
        # "Frequency (s)" and "T (Hz)" contradict themselves, but "f = 1/T (Hz)" does not.
        if len(units) > 1 or (named and said.quantity not in named) or (said.units and not units):
            raise InputError(f"the heading {column.name} contradicts itself; {HEAD_THEM}")
        if units or said.bare:
            return next(iter(units), SECONDS), []
    if said.quantity == FREQUENCY:
        angular = re.search(r"^[wω]|omega|angul|circul|kreis", said.text)
        units = [u for remark in remarks.values() for u in remark.units_of(FREQUENCY)]
        unit = RADIANS if angular or {*units} == {RADIANS} else HERTZ
        return unit, [f"{column.name} was taken as frequencies in {unit.name}"]
    for where, remark in remarks.items():
        frequency = FREQUENCY in remark.named or remark.units_of(FREQUENCY) or "1/t" in remark.text
        if frequency and column.values.min() > AT_ZERO:
            raise InputError(
                f"{where} speaks of frequency, and no heading says what the axis is; {HEAD_THEM}"
            )
    if not column.heading and any(PERIOD in r.named and SECONDS in r.units for r in remarks.values()):
        return SECONDS, []
    return SECONDS, [f"{column.name if column.heading else 'its first column'} was taken as periods in s"]


def _unit(column: TargetColumn, remarks: dict[str, Label]) -> tuple[SpectralUnit, list[str]]:
    """With what was assumed. Only a heading can give another unit than g: a remark may be about anything."""
    said, units = column.label, column.label.units_of(ACCELERATION)
    kinds = [said.quantity, *said.named[:1]]
    if other := next((kind for kind in kinds if kind in _OTHERS or kind == FREQUENCY == said.quantity), None):
        raise InputError(
            f"the column headed {column.name} holds {other}; give the spectrum of pseudo-acceleration, in g"
        )
    scaled = re.search(rf"{_IN_PARTS}|[(\[][^(\[]*(?:{UNIT_FACTOR})", said.text.replace("g/100", "%g"))
    if len(units) > 1 or scaled or (not units and _SOME_UNIT.search(said.text) and not said.quoted):
        raise InputError(f"the unit of the column headed {column.name} is not clear; {HEAD_THEM}")
    for where, remark in remarks.items() if units else ():
        if _ONLY_A_UNIT.fullmatch(remark.text) and _other_units(remark, units[0]):
            raise InputError(f"{where} contradicts the heading {column.name}; keep the unit that is right")
    if units:
        return units[0], []
    for where, remark in remarks.items():
        if other := _instead_of_g(remark, column):
            raise InputError(
                f"{where} speaks of {other}, and no heading gives the spectrum's unit; {HEAD_THEM}"
            )
    if not column.heading and any(G in r.units and ACCELERATION in r.named for r in remarks.values()):
        return G, []
    return G, [f"{column.name if column.heading else 'its second column'} was taken as accelerations in g"]


def _instead_of_g(remark: Label, column: TargetColumn) -> str | None:
    # A quoted peak may have a unit of its own. It tells against g where the column's numbers are as large.
    own = remark is column.label and "=" not in remark.text  # as in Sa_5_m/s2, for 5% damping
    alike = [unit for value, unit in remark.quoted if own or column.values.max() > 0.7 * value]
    for unit in (*remark.units, *alike):
        if unit.quantity == ACCELERATION and unit != G:
            return unit.name
    if _SOME_UNIT.search(remark.text) and not (remark.units or remark.quoted):
        return "a unit that is not known"
    if column.label.quantity or ACCELERATION in remark.named or not re.search("spe[ck]tr|unit", remark.text):
        return None
    return next((kind for kind in (*remark.named, remark.quantity) if kind in _OTHERS), None)


def _other_units(remark: Label, unit: SpectralUnit) -> list[str]:
    return [other.name for other in remark.units_of(ACCELERATION) if not np.isclose(other.size, unit.size)]


def _doubts(remarks: dict[str, Label], unit: SpectralUnit) -> Iterator[str]:
    for where, remark in remarks.items():
        doubts = [what for pattern, what in _DOUBTS.items() if re.search(pattern, remark.text)]
        if others := _other_units(remark, unit):
            doubts.append(f"{others[0]}, and the spectrum was read in {unit.name}, as its heading says")
        dampings = {float("".join(found).replace(",", ".")) for found in _DAMPING.findall(remark.text)}
        if dampings and 5 not in dampings:
            doubts.append(f"{min(dampings):g}% damping, and the records' spectra are for 5%")
        yield from (f"{where} speaks of {what}; check it" for what in doubts)
