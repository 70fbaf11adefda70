"""One run of a script: how it is to be run, and what came of it."""

from dataclasses import dataclass

from fsopensees.opensees.model import Command, Source
from fsopensees.opensees.scripts.takes import Take


@dataclass(frozen=True)
class ScriptRun:
    source: Source
    stand_ins: tuple[tuple[str, str], ...] = ()  # (path, text) of files that the script lacks
    pulses_count: bool = False  # as its earthquake, since it has no longer ground motion
    witness_to: str | None = None  # the function whose model the whole script may shake
    patient: bool = False  # every analysis before the earthquake runs, however long it takes
    rank: int = 0  # which of several processes it is told that it is


@dataclass(frozen=True)
class Seen:
    take: Take | None = None
    failure: str = ""  # what cut the script short
    half_built: bool = False  # it failed before it had analysed or wiped any model
    lacking: str = ""  # the missing or empty file that it last wanted before it failed
    motion: str = ""  # what its earthquake was, to see whether a file feeds that
    hurried: bool = False  # analyses were only pretended, to see whether anything follows them
    pulsed: bool = False  # it shook a model briefly
    shakes_as_script: bool = False  # under `function`: it may have an earthquake outside that
    pieces: frozenset[Command] | None = None  # of its models, if it asked which process it is

    @property
    def shaken(self) -> bool:
        return self.take is not None and self.take.shaken
