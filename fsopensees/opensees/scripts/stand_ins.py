"""Synthetic records, for a script that opens a record of its own and does not find it.

They serve only to carry the script as far as its earthquake. Each form comes in two variants: a model that is
the same under both, and an earthquake that is not, show that the file is a record and nothing else.
"""

import math
import os
import re

FORMS = ("column", "peer", "pairs")
_SUFFIXES = (".at2", ".acc", ".g3", ".g4", ".th", ".smc", ".v1", ".v2", ".v2a", ".v2c", ".eq", ".gm")
_WORDS = re.compile(r"record|quake|accel|motion|(?<![a-z])(gms?|eq|rsn|acc)(?![a-z])")
_FOLDER = re.compile(r"(records?|gms?|(ground)?_?motions?|earthquakes?)_?(files)?")


def forms_for(path: str) -> tuple[str, ...]:
    return ("peer",) if path.lower().endswith(".at2") else FORMS


def text_of(path: str, form: str, variant: int) -> str:
    count, dt = 200 + 100 * variant, 0.01 * (1 + variant)
    values = [f"{0.01 * (1 + variant) * math.sin(0.3 * index + 1):.6e}" for index in range(count)]
    if form == "pairs":
        gap = "," if path.lower().endswith(".csv") else " "
        values = [f"{index * dt:.2f}{gap}{value}" for index, value in enumerate(values)]
    heading = ["SYNTHETIC RECORD", "A stand-in, 1/1/2000, none, 0", "ACCELERATION TIME SERIES IN UNITS OF G"]
    heading.append(f"NPTS=  {count}, DT= {dt:.4f} SEC")
    return "\n".join([*heading * (form == "peer"), *values, ""])


def named_like_a_record(path: str) -> bool:
    folder, name = os.path.split(path.lower())
    return name.endswith(_SUFFIXES) or bool(
        _WORDS.search(name) or _FOLDER.fullmatch(os.path.basename(folder))
    )
