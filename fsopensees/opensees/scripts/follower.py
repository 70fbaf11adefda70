"""Following a script from analysis to analysis, and ending it once its model is known."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from fsopensees.opensees.model import Arguments, Command
from fsopensees.opensees.process.exchange import log_length
from fsopensees.opensees.process.failures import quoted
from fsopensees.opensees.process.running import this_child
from fsopensees.opensees.scripts.journal import Journal
from fsopensees.opensees.scripts.loads import Pattern
from fsopensees.opensees.scripts.overlay import Overlay
from fsopensees.opensees.scripts.run import ScriptRun, Seen
from fsopensees.opensees.scripts.takes import Takes

TIMEOUTS_TO_EARTHQUAKE = 3
TIMEOUTS_TO_HURRY = 1 / 3
_CODE = (".py", ".pyc", ".tcl", ".ipynb")


class Follower:
    """It ends the script by never returning, which no `except:` can undo."""

    def __init__(self, ops: Any, overlay: Overlay, run: ScriptRun) -> None:
        self.run, self.seen = run, Seen()
        self.loading = run.source.function is not None  # no model counts before the function is called
        self.skipped = False  # an earthquake, as the script loaded
        self.asked_rank = bool(run.rank)
        self.pieces: set[Command] = set()
        self._ops, self._overlay, self._child = ops, overlay, this_child()
        self._takes = Takes(ops, run.source.vertical, self._keep)
        self._notes: dict[str, None] = {}
        self._kept_at: float | None = None  # when the first model was taken

    @property
    def journal(self) -> Journal:
        return self._takes.journal

    @property
    def seeks_witness(self) -> bool:
        """There is a model already, and the script goes on only to reach its earthquake."""
        return self._takes.best is not None or self.run.witness_to is not None

    def note(self, note: str) -> None:
        self._notes[note] = None

    def caught(self, skipped: set[str], error: str, place: str) -> None:
        """The script has caught an error, and so passes over code with these words."""
        self.journal.changed |= self.journal.attempts.skipped(skipped, error, place)

    def loaded(self) -> None:
        """The script has loaded, and its function is about to be called."""
        self.loading, self.journal.changed = False, False  # the function may wipe what is there

    def wipe(self, place: str) -> None:
        self._takes.wipe(place, counts=not self.loading and self.journal.changed)

    def analyse(self, name: str, args: Arguments, place: str, analysis: Callable[[], Any]) -> Any:
        """Let an analysis run, unless it is the script's earthquake."""
        journal, start, said_from = self.journal, self._ops.getTime(), log_length()
        try:
            spectrum = name == "responseSpectrumAnalysis"
            other = "its response spectrum analysis" if spectrum else journal.other_than_gravity()
            seconds = args[0] * args[1] if journal.is_transient and not spectrum and args[1:] else 0.0
            motions = journal.loads.ground_motions(until=start + seconds) if seconds else []
        except Exception as error:
            self.fail(
                f"{place}: gravity cannot be told from other loads in this analysis ({error!r}). "
                "Apply gravity in a Plain pattern and an analysis of its own."
            )
        if motions:
            self.seen = replace(self.seen, motion=_described(args, motions))
        if motions and self.loading:  # it may take hours, and is witnessed in a run of its own
            self.skipped, self.seen = True, replace(self.seen, shakes_as_script=True)
            return self._pretend(args, seconds)
        if motions and (self.run.pulses_count or not all(each.series.is_brief for each in motions)):
            self._earthquake(place, motions)
        if motions:
            other, self.seen = "its first transient analysis", replace(self.seen, pulsed=True)
        if other and not self.loading:
            self._takes.consider(place, f"before {other}", [])
        status = (
            self._pretend(args, seconds) if other and not spectrum and self._hurries(place) else analysis()
        )
        if other:
            journal.left_out(place)
        else:
            journal.gravity_ran(args, start, place, self._failed_gravity(place, said_from) if status else "")
            if log_length() > said_from:
                journal.attempts.heard(self._child.scratch.said(said_from, lines=100), place)
        return status

    def _hurries(self, place: str) -> bool:
        """A long pushover is often all that is left. If anything does follow, the script runs again."""
        allowed = TIMEOUTS_TO_HURRY * self.run.source.timeout
        late = self._kept_at is not None and time.monotonic() - self._kept_at > allowed
        if late and not (self.run.patient or self.seen.hurried):
            self.seen = replace(self.seen, hurried=True)
            self.note(f"The analyses from {place} on were passed over, and no earthquake followed.")
            self._child.keep(self._report())
            self._child.allow(self.run.source.timeout)
        return self.seen.hurried

    def _pretend(self, args: Arguments, seconds: float) -> int:
        """Move what a script's loop may wait for, and report success."""
        kind, *words = self.journal.integrator or ("",)
        if kind == "DisplacementControl":
            node, dof, step = words[:3]
            self._ops.setNodeDisp(node, dof, self._ops.nodeDisp(node, dof) + args[0] * step, "-commit")
        self._ops.setTime(self._ops.getTime() + (args[0] * words[0] if kind == "LoadControl" else seconds))
        return 0

    def _end_if_hurried(self) -> None:
        if self.seen.hurried:
            self._child.leave(replace(self.seen, failure="the script goes on after its analyses"))

    def _failed_gravity(self, place: str, said_from: int) -> str:
        return (
            f"{place}: the script's gravity analysis failed, so the model is not in equilibrium. Look for a "
            f"mechanism, a missing support or too large a load.{quoted(self._child.scratch.said(said_from))}"
        )

    def _earthquake(self, place: str, motions: list[Pattern]) -> NoReturn:
        self._end_if_hurried()
        self._kept_at = time.monotonic()  # the witness has a time of its own
        self._child.allow(self.run.source.timeout)
        self._child.progress.report(place, "the comparison with the model that was taken", log_length())
        self._leave_after(lambda: self._takes.shaken(place, motions))

    def end(self, place: str, why: str) -> NoReturn:
        self.journal.changed |= self._takes.best is None
        self._leave_after(lambda: self._takes.finished(place, why))

    def fail(self, message: str) -> NoReturn:
        half_built = self._takes.best is None
        self.seen = replace(self.seen, failure=message, half_built=half_built, lacking=self._lacking(message))
        if self.loading:
            self._child.leave(self._report())
        self.end(self.run.source.name, "where it fails")

    def _lacking(self, message: str) -> str:
        overlay = self._overlay
        named = [path for path in list(overlay.sought) if "." in os.path.basename(path)]
        named = sorted(
            path for path in named if os.path.basename(path) in message and not overlay.exists(path)
        )
        files = [path for path in (*overlay.lacking, *named) if not path.lower().endswith(_CODE)]
        return files[-1] if files else ""

    def _leave_after(self, action: Callable[[], None]) -> NoReturn:
        try:
            action()
        except Exception as error:  # it must not reach the script, which might carry on
            failure = f"{self.run.source.name}: its model could not be read ({error!r})."
            self.seen = replace(self.seen, failure=self.seen.failure or failure)
        self._child.leave(self._report())

    def _keep(self) -> None:
        """The rest of the script, which may be a long pushover, has a time of its own."""
        self._end_if_hurried()
        if self._kept_at is None:
            self._kept_at = time.monotonic()
            self._child.allow(TIMEOUTS_TO_EARTHQUAKE * self.run.source.timeout)
        self._child.keep(self._report())

    def _report(self) -> Seen:
        take, notes = self._takes.best, list(self._notes)
        if self._overlay.changed:
            notes.append("The files that the script wrote went to a temporary folder.")
        if take:
            files = tuple(map(Path, self._overlay.read))
            take = replace(take, model=replace(take.model, notes=(*take.model.notes, *notes), files=files))
        return replace(self.seen, take=take, pieces=frozenset(self.pieces) if self.asked_rank else None)


def _described(args: Arguments, motions: list[Pattern]) -> str:
    series = [(each.definition, each.series.values[:50], each.series.span) for each in motions]
    return repr((args, series))
