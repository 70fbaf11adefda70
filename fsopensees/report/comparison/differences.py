"""What differs between the studies of several results, once they are in the same units."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from fsopensees.findings.quantities import factor
from fsopensees.findings.schema import Findings
from fsopensees.study.units import Units
from fsopensees.wording import listing

ABSENT = "not given"
_FILES = ("script", "files", "file")  # a file is known by its content, wherever it lies
_FORCES = ("force_limit", "compression", "tension", "shear")
_FIGURES = 6

Values = dict[str, dict[str, str]]  # by key, and then by the name of a list's entry or by ""


def differences(results: Sequence[Findings], units: Units) -> list[tuple[str, list[str]]]:
    """Each key that differs, with its value in each study."""
    studies, rows = [_values(findings, units) for findings in results], []
    keys = list(dict.fromkeys(key for study in studies for key in study))
    tables = [re.split(r"[.[]", key)[0] for key in keys]
    for key in sorted(keys, key=lambda key: tables.index(tables[keys.index(key)])):
        entries = [study.get(key, {}) for study in studies]
        names = list(dict.fromkeys(name for entry in entries for name in entry))
        if key.endswith("[]"):
            if shared := _membership(names, entries):
                rows.append((key.removesuffix("[]"), shared))
            continue
        # A drift, a location or a file that a study lacks altogether has had its row.
        whole = "[]" not in key or key.startswith(("levels", "members"))
        lists = [names if whole else study.get(f"{key.partition('[]')[0]}[]", {}) for study in studies]
        seen = [{name: e.get(name, ABSENT) for name in held} for e, held in zip(entries, lists, strict=True)]
        if changed := [name for name in names if len({s[name] for s in seen if name in s}) > 1]:
            which = f" of {listing(changed, 3)}" if any(changed) else ""
            cells = [_cell([s.get(name, ABSENT) for name in changed]) for s in seen]
            rows.append((key.replace("[]", "") + which, cells))
    return rows


def _membership(names: list[str], entries: list[dict[str, str]]) -> list[str]:
    extra = {name for name in names if not all(name in entry for entry in entries)}
    own = [[name for name in entry if name in extra] for entry in entries]
    cells = [
        f"{len(entry):,} listed, with {listing(mine, 3)}" if mine else f"{len(entry) or 'none'} listed"
        for entry, mine in zip(entries, own, strict=True)
    ]
    return cells if extra else []


def _cell(values: list[str]) -> str:
    return values[0] if len(set(values)) == 1 else listing(values, 3)


def _values(findings: Findings, units: Units) -> Values:
    study, values = findings.study.written(), Values()
    values["failures"] = {"": "; ".join(sorted(map(_failure, study.pop("failures")))) or "none"}
    for key, entry, value in _leaves(study, "", ""):
        values.setdefault(key, {})[entry] = _text(key.rpartition(".")[2], value, findings, units)
    for item in findings.inputs:
        if item.kind not in ("study", "schedule"):
            values.setdefault(f"{item.kind} files[]", {})[item.name] = ""
            values.setdefault(f"{item.kind} files[]: SHA-256", {})[item.name] = item.sha256[:10]
    scales: dict[str, list[str]] = {}
    for spectrum in findings.spectra:
        # The study's own factor has its row, and is all that an older result knows.
        scales.setdefault(spectrum.name, []).append(
            factor((spectrum.scale or 0) / study["records"]["scale"] or 1)
        )
    values["record files[]: own factor"] = {name: " and ".join(found) for name, found in scales.items()}
    return values


def _failure(failure: dict[str, Any]) -> str:
    which = f"any {failure['count']}" if "count" in failure else " and ".join(failure["dampers"])
    return f"{which} at {100 * failure['remaining']:g}%" if failure["remaining"] else f"{which} lost"


def _leaves(value: Any, key: str, entry: str) -> Iterator[tuple[str, str, Any]]:
    if isinstance(value, dict):
        if "list" in value:  # an entry repeats what it takes from its table
            own = [{k: v for k, v in part.items() if v != value.get(k)} for part in value["list"]]
            value = value | {"list": own}
        for name, part in value.items():
            if name not in (*_FILES, "name", "element") and not (
                name == "catalogue" and isinstance(part, str)
            ):
                yield from _leaves(part, f"{key}.{name}".lstrip("."), entry)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for part in value:
            name = str(part.get("name", part.get("element")))
            yield f"{key}[]", name, ""
            yield from _leaves(part, f"{key}[]", name)
    else:
        yield key, entry, value


def _text(key: str, value: Any, findings: Findings, units: Units) -> str:
    """Every key of a study that has a unit is named here."""
    alpha, force, length = findings.dampers[0].alpha, units.force, units.length
    dimensions = dict.fromkeys(_FORCES, (1.0, 0.0, force)) | {
        **dict.fromkeys(("limit", "stroke_limit"), (0, 1, length)),
        "moment": (1, 1, f"{force}·{length}"),
        "brace_stiffness": (1, -1, f"{force}/{length}"),
        "c_max": (1, -1, units.coefficient()),
        **dict.fromkeys(("c_min", "fixed", "catalogue"), (1, -alpha, units.coefficient(alpha))),
    }
    if key == "device":
        return (
            ", ".join(f"{_text('shear', top, findings, units)} at {_plain(price)}" for top, price in value)
            or "none"
        )
    if key not in dimensions:
        return _plain(value, tags=key in ("node", "nodes"))
    forces, lengths, unit = dimensions[key]
    scale = findings.units.factor(units, force=forces, length=lengths)
    sizes = [
        float(f"{scale * size:.{_FIGURES}g}") for size in (value if isinstance(value, list) else [value])
    ]
    return f"{_plain(sizes)} {unit}"


def _plain(value: Any, tags: bool = False) -> str:
    if isinstance(value, list):
        joint = " to " if tags else ", "
        return joint.join(" + ".join(v) if isinstance(v, list) else _plain(v, tags) for v in value) or "none"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if tags or isinstance(value, str) else f"{value:,.10g}"
