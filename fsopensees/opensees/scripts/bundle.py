"""A model and its files in one value, for a worker that shares no folder with us."""

import os
import pickle
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from fsopensees.errors import InputError
from fsopensees.opensees.model import Source
from fsopensees.opensees.scripts.builders import Envelope

MOST_BYTES = 200_000_000


@dataclass(frozen=True)
class Bundle:
    """Every path is relative to the lowest folder that holds them all, and written with slashes."""

    source: Source  # without its script's path
    script: str | None
    folder: str  # where the model is built
    path: tuple[str, ...]  # where a pickled function finds its modules
    files: tuple[tuple[str, bytes], ...]

    def unpack(self, folder: Path) -> Source:
        """Write the files below the folder, and return the source that uses them."""
        folder = Path(folder).resolve()
        (folder / self.folder).mkdir(parents=True, exist_ok=True)
        for name, content in self.files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        if self.script is not None:
            return replace(self.source, script=folder / self.script)
        assert self.source.builder is not None
        path = tuple(str(folder / entry) for entry in self.path)
        envelope = Envelope(Envelope.of(self.source.builder).payload, str(folder / self.folder), path)
        return replace(self.source, builder=pickle.dumps(envelope))


def pack(source: Source, files: Iterable[Path], most_bytes: int = MOST_BYTES) -> Bundle:
    """`files` are those of `Loaded.files`."""
    script = None if source.script is None else source.script.parent.resolve() / source.script.name
    paths = sorted({Path(os.path.abspath(file)) for file in files} | ({script} if script else set()))
    if script is not None:
        start, search = script.parent, []
    else:
        assert source.builder is not None
        envelope = Envelope.of(source.builder)
        start = Path(envelope.folder)
        search = [Path(entry) for entry in envelope.path if any(path.is_relative_to(entry) for path in paths)]
    try:
        root = Path(os.path.commonpath([start, *search, *(path.parent for path in paths)]))
    except ValueError:
        raise InputError(f"{start}: the model reads files on several drives. Move them to one.") from None

    def relative(path: Path) -> str:
        return path.relative_to(root).as_posix()

    return Bundle(
        replace(source, script=None),
        relative(script) if script else None,
        relative(start),
        tuple(map(relative, search)),
        tuple(zip(map(relative, paths), _contents(paths, most_bytes), strict=True)),
    )


def _contents(paths: list[Path], most_bytes: int) -> list[bytes]:
    try:
        sizes = {path: path.stat().st_size for path in paths}
        if sum(sizes.values()) > most_bytes:
            raise InputError(
                f"The model reads {sum(sizes.values()) / 1e6:.3g} MB of files, the largest being "
                f"{max(paths, key=sizes.__getitem__)}, and at most {most_bytes / 1e6:.3g} MB can be sent to "
                "workers. Have the script read less before its first analysis, or validate locally."
            )
        return [path.read_bytes() for path in paths]
    except OSError as error:
        raise InputError(
            f"{error.filename}: {error.strerror}. The model needs this file; put it back."
        ) from error
