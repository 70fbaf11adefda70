"""The files that a run read, with the hashes by which a result knows them again."""

import hashlib
import os
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from fsopensees.motions import Motion

Role = Literal["model", "record", "target", "catalogue", "study", "schedule"]


class Input(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    kind: Role
    name: str
    path: str | None
    sha256: str
    as_read: str | None = None  # the hash of a record's step and values, which records.csv can change


def hashed(kind: Role, path: Path) -> Input:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    return Input(kind=kind, name=path.name, path=os.path.abspath(path), sha256=digest)


def hashed_record(motion: Motion) -> Input:
    as_read = hashlib.sha256(np.append(motion.dt, motion.acceleration).astype("<f8").tobytes()).hexdigest()
    path = os.path.abspath(motion.path) if motion.path else None
    return Input(kind="record", name=motion.name, path=path, sha256=motion.sha256 or as_read, as_read=as_read)


def difference(then: list[Input], now: list[Input]) -> str | None:
    """Why the inputs of a result are not those that its study gives today, if they are not."""
    changed = [item for item in then if item not in now] + [item for item in now if item not in then]
    if not changed:
        return None
    path = changed[0].path
    before, after = ({item.sha256 for item in side if item.path == path} for side in (then, now))
    if not after:
        return f"{path} was among this result's inputs, and is now set aside or no longer named"
    if before != after:
        return f"{path} has changed or is new since this result was made"
    return (
        f"the factor, step, unit or name with which {path} is read has changed since this result was made "
        "(`fsopensees records` shows today's)"
    )
