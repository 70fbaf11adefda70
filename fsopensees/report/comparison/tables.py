"""The tables of a comparison, which the terminal and the page share."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from fsopensees.findings.quantities import ACCELERATION, Quantity, percent
from fsopensees.findings.schema import Findings
from fsopensees.findings.tension import has_gravity
from fsopensees.report import verdict
from fsopensees.report.compared_designs import design_name
from fsopensees.report.comparison.differences import differences
from fsopensees.report.devices import sizes
from fsopensees.report.limits import largest_drift
from fsopensees.report.typesetting import PageColumn, PageTable, labelled, listed, ratio_cell
from fsopensees.study.units import Units
from fsopensees.wording import listing

_MEMBERS = 12
_NONE = "-"
_STANDINGS = {"passed": "passes", "doubtful": "not fully confirmed", "failed": "does NOT pass"}

Row = tuple[str, Sequence[str]]


@dataclass(frozen=True)
class Comparison:
    named: Mapping[str, Findings]
    units: Units

    @cached_property
    def results(self) -> list[Findings]:
        return list(self.named.values())

    @property
    def one_exponent(self) -> bool:
        return len({found.exponent or 1 for found in self.results}) == 1

    @cached_property
    def totals(self) -> list[float]:
        return [self._coefficient(found, found.total_damping) for found in self.results]

    @cached_property
    def formats(self) -> list[Quantity]:
        """Of each result's coefficients. Results with one exponent share theirs."""
        sizes: dict[float, list[float]] = {}
        for found in self.results:
            for d in found.dampers:
                size = (d.c if found.exponent else d.linear_c) / d.devices
                sizes.setdefault(found.exponent or 1, []).append(self._coefficient(found, size))
        alphas = [found.exponent or 1 for found in self.results]
        return [Quantity.to_order(self.units.coefficient(alpha), sizes[alpha]) for alpha in alphas]

    @cached_property
    def price(self) -> Quantity:
        return Quantity.to_order("", [found.price or 0 for found in self.results])

    @cached_property
    def force(self) -> Quantity:
        forces = [self._force(found, d.device_force) for found in self.results for d in found.dampers]
        return Quantity.of(self.units.force, forces)

    @cached_property
    def differences(self) -> list[Row]:
        return list(differences(self.results, self.units))

    def verdicts(self) -> list[tuple[str, str, str]]:
        return [(name, verdict.headline(f), verdict.standing(f)) for name, f in self.named.items()]

    def overview(self) -> PageTable:
        return self._table(
            "The designs. Forces are the largest of their kind, without any margin.", "", self._rows()
        )

    def locations(self) -> PageTable | None:
        held = [{d.name: d for d in found.dampers} for found in self.results]
        every = dict.fromkeys(name for dampers in held for name in dampers)
        names = [name for name in every if any(name in dampers and dampers[name].c for dampers in held)]

        def cell(k: int, name: str) -> str:
            if not (d := held[k].get(name)) or not d.c:
                return "empty" if d else _NONE
            size = d.model or self.formats[k](self._coefficient(self.results[k], d.c / d.devices))
            return f"{d.devices} × " * (d.devices > 1) + size

        rows = [(name, [cell(k, name) for k in range(len(held))]) for name in names]
        what = "coefficient" + " or model" * any(found.catalogue for found in self.results)
        title = f"Each location's {what}. A dash means that the study has no location of that name."
        units = [unit.unit * (not f.catalogue) for unit, f in zip(self.formats, self.results, strict=True)]
        return self._table(title, "Location", rows, units) if rows else None

    def members(self) -> PageTable | None:
        held = [
            {m.element: (self._force(f, m.compression), self._force(f, m.tension)) for m in f.members or ()}
            for f in self.results
        ]
        tags = list(dict.fromkeys(tag for members in held for tag in members))
        tags.sort(key=lambda tag: -max(members[tag][0] for members in held if tag in members))
        rows = [
            (
                str(tag),
                [" / ".join(map(self.force, members[tag])) if tag in members else _NONE for members in held],
            )
            for tag in tags[:_MEMBERS]
        ]
        which = f", in the {_MEMBERS} most compressed of {len(tags):,}" * (len(tags) > _MEMBERS)
        title = f"Members' peak compression / tension{which}. A dash means that the result does not hold it."
        return self._table(title, "Element", rows, [self.force.unit] * len(held)) if rows else None

    def studies(self) -> PageTable | None:
        title = "What differs in the studies. Files are compared by name and content, wherever they lie."
        return self._table(title, "Key", self.differences, style="name") if self.differences else None

    def notes(self) -> Iterator[str]:
        if converted := [name for name, found in self.named.items() if found.units != self.units]:
            yield f"The values of {listing(converted, 4)} are converted to {self.units}."
        if not self.one_exponent:
            yield (
                "The dampers have different exponents, so their coefficients have different units and "
                "cannot be compared. Compare their forces or their prices."
            )
        priced = [found for found in self.results if found.price is not None]
        if any("price" in key for key, _ in differences(priced, self.units)):
            yield "The studies have different lists of prices. A price has no currency, and is not converted."
        if len({frozenset(i.sha256 for i in f.inputs if i.kind == "model") for f in self.results}) > 1:
            yield "The models' files differ, so one name or tag may mean different things in them."
        for name, found in self.named.items():
            if not found.exponent:
                yield f"The dampers of {name} differ in exponent, so its total is of linear equivalents."
            if found.warnings:
                yield f"Read the warnings of {name}: it has {len(found.warnings)}."
            if found.building.yielding and found.design.source == "engine":
                yield f"The frame of {name} can yield, and its forces here take it as elastic."
            if found.members and not has_gravity(found):
                yield f"The model of {name} has no gravity, so its member forces and uplift are seismic only."
            if any(not member.checked for member in found.members or ()):
                yield f"Some columns of {name} are not checked, and their axial forces may be larger."
        if not self.differences:
            yield "The studies are the same."

    def text(self) -> str:
        parts = [labelled([(name, headline) for name, headline, _ in self.verdicts()]), self.overview().text]
        parts += [f"{table.title}\n{table.text}" for table in (self.locations(), self.members()) if table]
        changes = [f"{key}\n{self._grouped(cells)}" for key, cells in self.differences]
        parts += [listed("What differs in the studies", changes), listed("Notes", list(self.notes()))]
        return "\n\n".join(part for part in parts if part)

    def _grouped(self, cells: Sequence[str]) -> str:
        names: dict[str, list[str]] = {}
        for name, cell in zip(self.named, cells, strict=True):
            names.setdefault(cell, []).append(name)
        return labelled([(f"    {', '.join(same)}", cell) for cell, same in names.items()])

    def _rows(self) -> Iterator[Row]:
        results, first = self.results, next(iter(self.named))
        used = [[damper for damper in found.dampers if damper.c] for found in results]
        yield "Verdict", [_STANDINGS[verdict.standing(found)] for found in results]
        yield "Design", [design_name(found) for found in results]
        if any(prices := [found.price for found in results]):
            yield "Price", [_NONE if price is None else self.price(price) for price in prices]
            yield from _changes(f"Price against {first}", prices)
        yield (
            "Total damping",
            [unit.text(total) for unit, total in zip(self.formats, self.totals, strict=True)],
        )
        if self.one_exponent:
            yield from _changes(f"Total against {first}", self.totals)
        yield "Locations", [f"{len(own)} of {len(f.dampers)}" for own, f in zip(used, results, strict=True)]
        yield "Devices", [str(sum(damper.devices for damper in dampers)) for dampers in used]
        yield "Sizes", [str(sizes(found)) for found in results]
        yield "Largest ratio", [ratio_cell(found.max_ratio) for found in results]
        if all(drifts := [largest_drift(found, bare=False) for found in results]):
            yield "Largest drift, of the height", drifts
        yield (
            "Largest ratio in OpenSees",
            [ratio_cell(f.validation.max_ratio if f.validation else None) for f in results],
        )
        yield "Scenarios", [f"{len(found.scenarios_run):,}" for found in results]
        forces: dict[str, Callable[[Findings], Iterable[float]]] = {
            "Force of a device": lambda f: (d.device_force for d in f.dampers),
            "Member compression": lambda f: (m.compression for m in f.members or ()),
            "Member tension": lambda f: (m.tension for m in f.members or ()),
            "Uplift": lambda f: (foot.uplift.value for foot in (f.review.footings if f.review else ())),
            "Base shear": lambda f: _stories(f, "story shear", 1),
        }
        for title, peaks in forces.items():
            tops = [
                max((self._force(found, peak) for peak in peaks(found)), default=None) for found in results
            ]
            yield from _known(title, self.force, tops)
        floors = [max(_stories(found, "acceleration"), default=None) for found in results]
        yield from _known("Floor acceleration", ACCELERATION, floors)

    def _table(
        self, title: str, what: str, rows: Iterable[Row], units: Sequence[str] = (), style: str = "number"
    ) -> PageTable:
        labels, cells = zip(*rows, strict=True)
        columns = [
            PageColumn(name, units[k] if units else "", [row[k] for row in cells], style)
            for k, name in enumerate(self.named)
        ]
        return PageTable(
            title, [PageColumn(what, "", labels, "name short" if style == "name" else "name"), *columns]
        )

    def _coefficient(self, findings: Findings, c: float) -> float:
        return findings.units.coefficient_in(c, findings.exponent or 1, self.units)

    def _force(self, findings: Findings, force: float) -> float:
        return force * findings.units.factor(self.units, force=1)


def _stories(findings: Findings, kind: str, story: int | None = None) -> list[float]:
    stories = findings.review.stories if findings.review else ()
    return [s.peak.value for s in stories if s.kind == kind and story in (None, s.story)]


def _known(title: str, unit: Quantity, values: Sequence[float | None]) -> Iterator[Row]:
    if any(value is not None for value in values):
        yield title, [_NONE if value is None else unit.text(value) for value in values]


def _changes(title: str, values: Sequence[float | None]) -> Iterator[Row]:
    if (first := values[0]) and any(value is not None for value in values[1:]):
        yield title, ["", *(_NONE if v is None else percent(v / first - 1, signed=True) for v in values[1:])]
