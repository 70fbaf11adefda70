"""Which case of a result is meant by a record, some dampers and a time. It runs nothing."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real

from fsopensees.errors import InputError
from fsopensees.findings.schema import Findings, Record, ScenarioRow
from fsopensees.study.scenarios import Scenario
from fsopensees.wording import listing


@dataclass(frozen=True)
class CaseChoice:
    """Without a record, lost dampers or a factor, it is the governing case."""

    record: str | None = None
    level: str | None = None
    lost: tuple[str, ...] = ()
    remaining: float | None = None  # of each lost damper
    factor: float | None = None  # on every damper
    at: float | None = None  # seconds from the start of the whole record


@dataclass(frozen=True)
class ChosenCase:
    scenario: Scenario
    record: str
    at: float | None  # None for the worst moment, or the start, as the scenario has it
    warnings: tuple[str, ...]


def chosen_case(found: Findings, choice: CaseChoice) -> ChosenCase:
    _check_numbers(choice)
    (record, *others), trace, at = _records(found, choice), found.trace, choice.at
    if choice == CaseChoice(at=at):
        row = found.scenarios[trace.scenario]
        scenario, at = (
            Scenario(row.failed, row.remaining, row.scale),
            (trace.moment or 0.0) if at is None else at,
        )
    else:
        scenario = _scenario(found, choice)
    warnings = list(_warnings(found, scenario, others if choice.record else []))
    if choice.at is not None and not scenario.failed:
        raise InputError("at: no damper fails in this case; name those that fail, with lost")
    if at is not None:
        start, end = record.window or (0.0, record.dt * (record.samples - 1))
        if at > end + record.dt / 2:
            kept = "the part that trim kept of " * bool(record.window)
            raise InputError(f"at: {kept}{record.name} ends at {end:g} s; give a time up to that, not {at:g}")
        if 0 < at < start:
            warnings.append(f"The record is trimmed to begin at {start:g} s, so the dampers fail then.")
    return ChosenCase(scenario, record.name, at, tuple(warnings))


def _check_numbers(choice: CaseChoice) -> None:
    for name, most, wanted in (
        ("at", math.inf, "a time in seconds, from 0"),
        ("remaining", 1.0, "a share from 0 to below 1"),
        ("factor", 1e3, "a factor on every damper's coefficient, such as 0.85"),
    ):
        value = getattr(choice, name)
        if value is not None and (
            isinstance(value, bool) or not (isinstance(value, Real) and 0 <= float(value) < most)
        ):
            raise InputError(f"{name} is {value!r}; give {wanted}")
    if choice.remaining is not None and not choice.lost:
        raise InputError("remaining: name the dampers that keep that share, with lost")


def _records(found: Findings, choice: CaseChoice) -> list[Record]:
    """Those that fit, the one with the largest ratio first."""
    pairs = zip(found.records, found.design.records, strict=True)
    ranked = sorted(pairs, key=lambda pair: (pair[0].name != found.trace.record, -(pair[1] or 0)))
    records = [record for record, _ in ranked]
    if choice.level is not None:
        names = [level.name for level in found.levels or ()]
        if choice.level not in names:
            known = f"the names are {listing(names)}" if names else "the study has no levels"
            raise InputError(f'level: none is called "{choice.level}"; {known}')
        records = [record for record in records if record.level == names.index(choice.level)]
    if choice.record is None:
        return records

    def forms(record: Record) -> list[list[str]]:
        """Its whole name, that without its level and its mass, and those of its components."""
        plain = record.name.rpartition(', level "')[0] or record.name
        motion = plain.removesuffix(f", mass at {record.mass}")
        parts = motion.removesuffix(f" along {record.directions[0]}").split(" + ")
        return [
            [record.name],
            [plain],
            [motion, *parts],
            [name.casefold() for name in (plain, motion, *parts)],
        ]

    for k, name in enumerate((*[choice.record] * 3, choice.record.casefold())):
        if fitting := [record for record in records if name in forms(record)[k]]:
            return fitting
    names = [f'"{forms(record)[1][0]}"' for record in found.records if record in records]
    raise InputError(f'record: none is called "{choice.record}"; the names are {listing(names)}')


def _scenario(found: Findings, choice: CaseChoice) -> Scenario:
    """A location fails with all its devices. If the study has that failure at any moment, so has this."""
    names = [damper.name for damper in found.dampers]
    lost = [
        part
        for text in choice.lost
        for part in ([text] if text in names else map(str.strip, text.split(",")))
    ]
    if unknown := [name for name in lost if name not in names]:
        raise InputError(f'lost: no damper is called "{unknown[0]}"; the names are {listing(names, 40)}')
    failed = tuple(k for k, d in enumerate(found.dampers) if d.name in lost for _ in range(d.devices))
    remaining, scale = float(choice.remaining or 0), 1.0 if choice.factor is None else float(choice.factor)

    def losses(row: Scenario | ScenarioRow) -> dict[int, float]:
        counts = Counter(row.failed).items()
        return {k: round(min(n / found.dampers[k].devices, 1) * (1 - row.remaining), 9) for k, n in counts}

    asked = losses(Scenario(failed, remaining))
    whenever = any(row.any_moment and losses(row) == asked for row in found.scenarios)
    return Scenario(failed, remaining, scale, whenever)


def _warnings(found: Findings, scenario: Scenario, others: list[Record]) -> Iterator[str]:
    if others:
        names = listing((f"[{record.name}]" for record in others), 6)
        yield f"That name also fits {names}. The one with the largest ratio was taken; name another in full."
    if empty := [found.dampers[k].name for k in scenario.failed if not found.dampers[k].c]:
        yield f"The design has no damper at {listing(empty)}, so nothing is lost there."
