"""Write a resolved study as a commented TOML file, for the engineer to edit."""

import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence

from fsopensees.errors import InputError
from fsopensees.layout.blanks import Draft
from fsopensees.study.scenarios import MAX_SCENARIOS
from fsopensees.study.schema import Study, Table

WIDTH = 100
FILL_IN = "FILL IN"


def study_text(resolved: Study, script: str, notes: Sequence[str]) -> str:
    """The file that `init --model` writes. `script` is the model's path as seen from that file.

    Where `[drifts]` has a `limit_ratio`, every drift is written to follow it.
    """
    header = "Drifts and damper locations were found from the model: check them, and edit them at will."
    return _text(resolved, script, [header, *notes], ())


def draft_text(draft: Draft, script: str, notes: Sequence[str]) -> str:
    """The same for a study with blanks, each of which is an example that is commented out and marked."""
    header = f'This study is not complete. At each "{FILL_IN}" below, remove the leading # signs and give:'
    blanks = [f"- {key}: {what}." for key, what in draft.blanks.items()]
    return _text(draft.study, script, [header, *blanks, *draft.hints, *notes], draft.blanks)


def _text(study: Study, script: str, notes: Sequence[str], blanks: Collection[str]) -> str:
    sections = [
        [line for note in notes for line in _comment(note)],
        _model(study, script, blanks),
        _records(study, blanks),
        _drifts(study, blanks),
        _dampers(study, blanks),
        _accelerations(study),
        *_failures(study),
    ]
    return "\n\n".join("\n".join(section) for section in sections) + "\n"


def _model(study: Study, script: str, blanks: Collection[str]) -> Iterator[str]:
    model = study.model
    yield "[model]"
    yield _key("script", script, "every path is relative to this file")
    named = model.function if isinstance(model.function, str) else None
    yield _option("function", named, "build", "called once the script has loaded")
    yield _key("units", model.units, "force-length, with time in seconds")
    if model.vertical:
        yield _key("vertical", model.vertical)
    elif "model.vertical" in blanks:
        yield _option("vertical", None, "y", f'{FILL_IN}: "x", "y" or "z"')
    damping = model.damping and model.damping.model_dump()
    yield _option(
        "damping", damping, {"ratio": 0.05, "modes": [1, 2]}, "Rayleigh, in place of the script's own"
    )
    yield _option("yielding", _changed(model, "yielding"), True, "design for a frame that yields")
    yield _option("timeout", _changed(model, "timeout"), 300, "seconds that building the model may take")


def _records(study: Study, blanks: Collection[str]) -> Iterator[str]:
    records = study.records
    yield "[records]"
    yield _option("files", None, ["records"], "files, folders or globs; or pass --records")
    both = len(records.direction) > 1
    if records.direction:
        direction = records.direction if both else records.direction[0]
        yield _key("direction", direction, "if you change it, delete the lists below")
    elif "records.direction" in blanks:
        yield _option("direction", None, "x", f'{FILL_IN}: one horizontal axis, or two, such as ["x", "y"]')
    if both:
        yield _option("pairs", records.pairs or None, [["a", "b"]], "components that act together")
    yield _option("scale", _changed(records, "scale"), 1.5, "a factor on every record")
    yield _option("dt", records.dt, 0.02, "for files that do not state their step")
    yield _option("units", records.units, "g", "for files that do not state their units")
    yield _option("column", records.column, 2, "for files with several columns")
    yield _option("substeps", _changed(records, "substeps"), 2, "analysis steps for each sample")


def _drifts(study: Study, blanks: Collection[str]) -> Iterator[str]:
    table = study.drifts
    yield "[drifts]"
    if table.limit_ratio:
        yield _key(
            "limit_ratio", table.limit_ratio, f"of each story's height; or limit, in {study.units.length}"
        )
    elif table.limit:
        yield _key("limit", table.limit, f"in {study.units.length}; or limit_ratio, of each story's height")
    elif "drifts.limit" in blanks:
        example = float(f"{0.03 / study.units.metres:.2g}")
        yield _option(
            "limit", None, example, f"{FILL_IN}: the largest drift of a story, in {study.units.length}"
        )
    yield _option(
        "over_records", _changed(table, "over_records"), "mean", "limit the mean of the records' peaks"
    )
    entries = []
    for drift in table.list or ():
        # A limit that came from the table is left to it, so that editing the table has its effect.
        own = None if table.limit_ratio or drift.limit == table.limit else drift.limit
        # With one direction, an entry follows records.direction.
        direction = None if study.records.direction == (drift.direction,) else drift.direction
        entries.append({"name": drift.name, "nodes": drift.nodes, "direction": direction, "limit": own})
    yield from _list(entries, "each may have its own direction, and limit or limit_ratio")
    if "drifts.list" in blanks:
        examples = [{"name": "1", "nodes": (1, 11)}, {"name": "2", "nodes": (11, 21)}]
        yield from _blank_list(examples, "your own node tags, the lower floor's first")


def _dampers(study: Study, blanks: Collection[str]) -> Iterator[str]:
    table, units = study.dampers, study.units
    yield "[dampers]"
    yield _option(
        "c_max", table.c_max, 1000, f"the most at one location, in {units.coefficient(table.alpha)}"
    )
    stiffness = f"{units.force}/{units.length}"
    yield _option("brace_stiffness", table.brace_stiffness, 1e6, f"a spring in series, in {stiffness}")
    yield _option("devices", _changed(table, "devices"), 2, "at each location; failures then count devices")
    yield _option("sizes", table.sizes, 3, "at most this many different coefficients")
    yield _option(
        "catalogue",
        table.catalogue,
        [500, 1000],
        'only these coefficients; or "maker.csv", a table of models',
    )
    factors = table.property_factors or None
    yield _option("property_factors", factors, [0.85, 1.2], "bounds for ageing, temperature and tolerance")
    yield _option("force_limit", table.force_limit, 2000, f"the largest damper force, in {units.force}")
    stroke = f"the largest stroke to either side, in {units.length}"
    yield _option("stroke_limit", table.stroke_limit, float(f"{0.1 / units.metres:.1g}"), stroke)
    yield _option("alpha", _changed(table, "alpha"), 0.5, "nonlinear dampers; needs brace_stiffness")
    yield _option("margin", _changed(table, "margin"), 1.3, "a factor on the schedule's demands")
    entries = []
    for place in table.list or ():
        entry = place.model_dump(exclude_defaults=True)
        inherited = {
            key: getattr(table, key)
            for key in ("c_max", "brace_stiffness", "devices", "force_limit", "stroke_limit")
        }
        if table.listed and not table.c_max:
            inherited["c_max"] = max(table.listed) * place.device_counts[-1]
        entries.append({key: value for key, value in entry.items() if value != inherited.get(key)})
    yield from _list(entries, "each may have its own direction, c_max, cost, or a fixed size")
    if "dampers.list" in blanks:
        examples: list[dict[str, object]] = [
            {"name": "1a", "nodes": (1, 12)},
            {"name": "1b", "nodes": (1, 11), "direction": study.records.direction[0]},
        ]
        yield from _blank_list(examples, "your own node tags; without a direction, a damper is a diagonal")


def _accelerations(study: Study) -> Iterator[str]:
    table = study.accelerations
    yield "[accelerations]" if table else "# [accelerations]"
    yield _option("limit_g", table and table.limit_g, 1.0, "the largest absolute floor acceleration")
    if table and table.list:
        entries = [
            {**floor.model_dump(), "limit_g": None if floor.limit_g == table.limit_g else floor.limit_g}
            for floor in table.list
        ]
        yield from _list(entries, "each may have its own limit_g")


def _failures(study: Study) -> Iterator[list[str]]:
    """The paper's two groups, where there are dampers enough to leave one at full strength.

    A draft that lists no dampers yet gets the first, so that it is fail-safe once it is filled in.
    """
    count = sum(place.device_counts[-1] for place in study.dampers.list or ())
    if study.failures:
        for failure in study.failures:
            yield ["[[failures]]", *(_key(k, v) for k, v in failure.model_dump(exclude_none=True).items())]
        return
    when = _key("when", "any", 'at any moment of the earthquake; "start" is quicker, and can be too hopeful')
    if count != 1:
        yield ["[[failures]]  # any one damper lost", "count = 1", "remaining = 0.0", when]
    if count > 2 and count * (count + 1) // 2 < MAX_SCENARIOS:
        yield ["[[failures]]  # any two at half strength", "count = 2", "remaining = 0.5", when]


def _changed(table: Table, key: str) -> object:
    """The key's value, or None where that is its default."""
    value = getattr(table, key)
    return None if value == type(table).model_fields[key].default else value


def _list(entries: Sequence[Mapping[str, object]], remark: str) -> Iterator[str]:
    if entries:
        yield f"list = [  # {remark}"
        yield from (f"  {_value(entry)}," for entry in entries)
        yield "]"


def _blank_list(examples: Sequence[Mapping[str, object]], remark: str) -> Iterator[str]:
    return (f"# {line}" for line in _list(examples, f"{FILL_IN}: {remark}"))


def _option(key: str, value: object, example: object, remark: str) -> str:
    """The key if it has a value, and otherwise an example to uncomment."""
    return f"# {_key(key, example, remark)}" if value is None else _key(key, value, remark)


def _key(key: str, value: object, remark: str = "") -> str:
    return f"{key} = {_value(value)}" + f"  # {remark}" * bool(remark)


def _value(value: object) -> str:
    if isinstance(value, str):
        return f'"{"".join(map(_escaped, value))}"'
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_key(key, item) for key, item in value.items() if item is not None)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    return str(value).lower()


def _escaped(letter: str) -> str:
    if "\ud800" <= letter <= "\udfff":
        raise InputError("the script's path is not valid Unicode, so no study can name it; rename the file")
    if letter in '"\\':
        return "\\" + letter
    return letter if letter.isprintable() else f"\\U{ord(letter):08X}"


def _comment(note: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in note)
    return textwrap.wrap(printable, WIDTH, initial_indent="# ", subsequent_indent="#   ")
