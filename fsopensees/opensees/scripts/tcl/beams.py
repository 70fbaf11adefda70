"""Tcl's beam-columns carry their sections and integration rule; OpenSeesPy's refer to a beamIntegration."""

from collections.abc import Iterator
from typing import Any

from fsopensees.opensees.scripts.commands import Command
from fsopensees.opensees.scripts.tcl.words import Untranslatable, positional

INTEGRATED = frozenset(
    {"forceBeamColumn", "nonlinearBeamColumn", "elasticForceBeamColumn", "timoshenkoBeamColumn"}
    | {"forceBeamColumnCBDI", "forceBeamColumnCSBDI", "dispBeamColumn", "dispBeamColumnNL"}
)
HINGE_RULES = {
    "beamWithHinges": "HingeRadau",
    "beamWithHinges1": "HingeMidpoint",
    "beamWithHinges3": "HingeRadau",
}
HINGE_RULES |= {"beamWithHinges2": "HingeRadauTwo", "beamWithHinges4": "HingeEndpoint"}
EVEN_RULES = ("Lobatto", "Legendre", "Radau", "NewtonCotes", "Trapezoidal", "CompositeSimpson")
SAME_ARGUMENTS = (
    *HINGE_RULES.values(),
    "UserDefined",
    "FixedLocation",
    "LowOrder",
    "MidDistance",
    "UserHinge",
)
OPTION_LENGTHS = {
    "-mass": 1,
    "-iter": 2,
    "-cMass": 0,
    "-lMass": 0,
    "-damp": 1,
    "-subdivide": 2,
    "-integration": 1,
}


def integrated(args: list[Any], tags: Iterator[int]) -> list[Command]:
    kind, ends, rest = args[0], args[1:4], args[4:]
    kind = "forceBeamColumn" if kind == "nonlinearBeamColumn" else kind
    if rest[1:2] == ["-sections"]:
        del rest[1]
    given, options = rest[: positional(rest)], _options(rest[positional(rest) :])
    if len(given) < 2:
        raise Untranslatable("it has too few arguments")
    rule: list[Any]
    if isinstance(given[1], str):
        transformation, name, rule = given[0], given[1], given[2:]
        if name in EVEN_RULES:
            rule = rule[:2]
        elif name not in SAME_ARGUMENTS:
            raise Untranslatable(f"the integration {name} is not supported")
    elif len(given) == 2:
        return [("element", (kind, *ends, *given, *_passed(options)))]
    else:
        name = options.get("-integration", ["Legendre" if kind.startswith("disp") else "Lobatto"])[0]
        points, sections, transformation = given[0], given[1:-1], given[-1]
        if len(sections) not in (1, points):
            raise Untranslatable(f"it has {len(sections)} sections for {points} integration points")
        rule = [sections[0], points] if len(set(sections)) == 1 else [points, *sections]
    tag = next(tags)
    return [
        ("beamIntegration", (name, tag, *rule)),
        ("element", (kind, *ends, transformation, tag, *_passed(options))),
    ]


def with_hinges(args: list[Any], tags: Iterator[int]) -> list[Command]:
    given, options = args[: positional(args)], _options(args[positional(args) :])
    if len(given) not in (12, 15):
        raise Untranslatable("it has the wrong number of arguments")
    section, rule = next(tags), next(tags)
    return [
        ("section", ("Elastic", section, *given[8:-1])),
        ("beamIntegration", (HINGE_RULES[given[0]], rule, *given[4:8], section)),
        ("element", ("forceBeamColumn", *given[1:4], given[-1], rule, *_passed(options))),
    ]


def _options(words: list[Any]) -> dict[str, list[Any]]:
    """OpenSeesPy would pass over an option that it does not know."""
    options = {}
    while words:
        if words[0] not in OPTION_LENGTHS:
            raise Untranslatable(f"the option {words[0]} is not supported")
        end = 1 + OPTION_LENGTHS[words[0]]
        options[words[0]], words = words[1:end], words[end:]
    return options


def _passed(options: dict[str, list[Any]]) -> list[Any]:
    kept = (flag for flag in options if flag not in ("-integration", "-lMass"))
    return [word for flag in kept for word in (flag, *options[flag])]
