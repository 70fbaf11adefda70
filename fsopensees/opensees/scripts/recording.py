"""Learning a model from its script: the runs that it takes, and what they add up to."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from fsopensees.errors import InputError
from fsopensees.opensees.model import Recipe, Source
from fsopensees.opensees.process.exchange import Order
from fsopensees.opensees.process.parent import in_child
from fsopensees.opensees.process.running import stop_if_building
from fsopensees.opensees.replay import run_on_model
from fsopensees.opensees.scripts import stand_ins
from fsopensees.opensees.scripts.run import ScriptRun, Seen
from fsopensees.opensees.scripts.starting import start
from fsopensees.opensees.scripts.takes import Take

T = TypeVar("T")

MOST_STAND_INS = 6
OTHER_RANKS = (1, 2, 3)
_AFTER_BUILDING = frozenset({"analyze", "eigen", "rayleigh", "modalDamping"})
_DAMPS = re.compile(r"^[^#\n]*\b(rayleigh|modalDampingQ?)( *\(| +[-$\[.\d])", re.M)
_UNSEEN = "Any mass, damping or members that it would set later are not in the design."


def run_in_child(source: Source, task: Callable[..., T], *args: Any, timeout: float | None = None) -> T:
    """Learn the model, build it in a fresh process, and return `task(recipe, *args)` from there."""
    recipe = record(source)
    return run_on_model(source.name, recipe, task, *args, timeout=timeout)


def record(source: Source) -> Recipe:
    """The model that the script shakes, or failing that the one that it builds."""
    stop_if_building()
    run = ScriptRun(_checked(source))
    seen = _follow(run)
    if seen.pieces is not None:
        _check_whole(run, seen)
    take = _usable(seen, run.source)
    if take.shaken:
        return take.model
    if seen.shakes_as_script and not seen.failure:
        return _with_witness(take, run)
    return _without_witness(take.model, seen.failure)


def _checked(source: Source) -> Source:
    if source.script is None:
        if source.builder is None:
            raise InputError("There is no way to build the model: give a script or a function.")
        return source
    script = source.script.parent.resolve() / source.script.name
    if not script.is_file():
        raise InputError(f"{script}: there is no such file. Correct the path of the model's script.")
    if script.suffix.lower() not in (".py", ".tcl", ".ipynb"):
        raise InputError(
            f"{script}: a model's script must end in .py or .tcl, or be a notebook that ends in .ipynb. "
            "Save or rename it as one."
        )
    return replace(source, script=script, builder=None)


def _once(run: ScriptRun) -> Seen:
    seen: Seen
    seen, error = in_child(Order(run.source.name, start, (run,), run.source.timeout))
    if error and not isinstance(error, InputError):
        raise error
    seen = replace(seen or Seen(), failure=str(error)) if error else seen
    return _once(replace(run, patient=True)) if seen.hurried and seen.failure else seen


def _follow(run: ScriptRun) -> Seen:
    """As far towards the script's earthquake as it can be made to go."""
    seen = _once(run)
    if seen.pulsed and not seen.shaken:
        seen = _once(run := replace(run, pulses_count=True))
    if not seen.lacking:
        return seen
    if (supplied := _supply(run, {}, seen.lacking)) is None:
        return replace(seen, half_built=seen.half_built and not _lacks_only_a_record(seen))
    forms, first = supplied
    second = _once(_with_stand_ins(run, forms, variant=1))
    if not (first.take and second.take) or first.take.model.commands != second.take.model.commands:
        return replace(seen, half_built=True)  # the file shapes the model
    if first.motion == second.motion and not all(map(stand_ins.named_like_a_record, forms)):
        return seen  # nothing shows what the file is for
    note = (
        f"The script's {' and '.join(map(os.path.basename, forms))} could not be read, being missing or "
        "empty. Synthetic records stood in, and showed that the model does not depend on it."
    )
    model = replace(first.take.model, notes=(*first.take.model.notes, note))
    return replace(first, take=replace(first.take, model=model))


def _lacks_only_a_record(seen: Seen) -> bool:
    """For a script that no stand-in carries further. A model that is damped or analysed has been built."""
    built = seen.take and _AFTER_BUILDING.intersection(name for name, _ in seen.take.model.commands)
    named = os.path.basename(seen.lacking) in seen.failure and stand_ins.named_like_a_record(seen.lacking)
    return bool(built and named)


def _supply(run: ScriptRun, forms: dict[str, str], path: str) -> tuple[dict[str, str], Seen] | None:
    """The form of stand-in for each file with which the script no longer fails, and that run."""
    if len(forms) == MOST_STAND_INS:
        return None
    for form in stand_ins.forms_for(path):
        tried = forms | {path: form}
        seen = _once(_with_stand_ins(run, tried, variant=0))
        if not seen.failure:
            return tried, seen
        if seen.lacking and seen.lacking not in tried:
            return _supply(run, tried, seen.lacking)
    return None


def _with_stand_ins(run: ScriptRun, forms: dict[str, str], variant: int) -> ScriptRun:
    texts = tuple((path, stand_ins.text_of(path, form, variant)) for path, form in forms.items())
    return replace(run, stand_ins=texts)


def _check_whole(run: ScriptRun, seen: Seen) -> None:
    """A share has parts that the first process lacks, and none of its elements. A variant has some."""
    first = seen.pieces or frozenset()
    for rank in OTHER_RANKS:
        other = _once(replace(run, rank=rank)).pieces or frozenset()
        if other - first and not any(name == "element" for name, _ in other & first):
            name, (tag, *_) = min(other - first, key=repr)
            raise InputError(
                f"{run.source.name}: the script is written for several processes, and each builds a share of "
                f"the model: process {rank} defines {name} {tag}, which process 0 does not. Have it build "
                "the whole model when getNP is 1, or export the model for a single process."
            )


def _usable(seen: Seen, source: Source) -> Take:
    if seen.failure and (seen.half_built or seen.take is None):
        raise InputError(seen.failure)
    if seen.take is None:
        cure = (
            'If a function of the script builds it, name that in the study: function = "..." under [model].'
        )
        if source.script is None or source.function:
            cure = "The function must build the model with OpenSees's commands, in its own process."
        raise InputError(f"{source.name}: no model with elements was built. {cure}")
    if seen.take.fault:
        raise InputError(seen.take.fault)
    return seen.take


def _with_witness(built: Take, run: ScriptRun) -> Recipe:
    """The function's model as the script shakes it, when that is run as a whole."""
    function = run.source.function
    seen = _follow(replace(run, source=replace(run.source, function=None), witness_to=function))
    if not (seen.take and seen.take.excited):
        return _without_witness(built.model, seen.failure)
    if not seen.take.grew_from(built):
        warning = (
            f"At {seen.take.place} the script shakes another model than {function} builds, so there was no "
            f"witness. The design is for the model of {function}, with the mass and damping that it sets."
        )
        return replace(built.model, warnings=(*built.model.warnings, warning))
    model = _usable(replace(seen, half_built=False), run.source).model
    model = replace(model, files=tuple(dict.fromkeys((*built.model.files, *model.files))))
    return model if seen.shaken else _without_witness(model, seen.failure)


def _without_witness(model: Recipe, failure: str) -> Recipe:
    if not failure:
        note = "The script ran no earthquake on this model, so there was no witness to it."
        return replace(model, notes=(*model.notes, note))
    warning = (
        "The script was cut short before any earthquake, so there was no witness to its model. "
        f"{_UNSEEN} It stopped at {' '.join(failure.split())}"
    )
    if not model.damping.other and any(map(_sets_damping, model.files)):
        why = f"The script stops before it sets its damping, at {' '.join(failure.split()).rstrip('.')}"
        model = replace(model, damping=replace(model.damping, other=why))
    return replace(model, warnings=(*model.warnings, warning))


def _sets_damping(file: Path) -> bool:
    if file.suffix.lower() not in (".py", ".tcl", ".ipynb") or not file.is_file():
        return False
    return bool(_DAMPS.search(file.read_text(encoding="utf-8", errors="replace")))
