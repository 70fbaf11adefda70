"""Tcl's beam-columns carry their sections and integration rule; OpenSeesPy's refer to a beamIntegration."""

from typing import Any

from fsopensees.opensees.model import Command
from fsopensees.opensees.scripts.tcl.forms import sections
from fsopensees.opensees.scripts.tcl.forms.state import TclState
from fsopensees.opensees.scripts.tcl.words import Untranslatable, leading, positional, value

HINGE_RULES = {
    "beamWithHinges": "HingeRadau",
    "beamWithHinges1": "HingeMidpoint",
    "beamWithHinges2": "HingeRadauTwo",
    "beamWithHinges3": "HingeRadau",
    "beamWithHinges4": "HingeEndpoint",
}
EVEN_RULES = ("Lobatto", "Legendre", "Radau", "NewtonCotes", "Trapezoidal", "CompositeSimpson")
# How many numbers each rule takes. None stands for all that follow it.
RULE_LENGTHS: dict[str, int | None] = {
    **dict.fromkeys(EVEN_RULES, 2),
    **dict.fromkeys((*HINGE_RULES.values(), "ConcentratedCurvature"), 5),
    **dict.fromkeys(("UserDefined", "FixedLocation", "LowOrder", "MidDistance", "UserHinge")),
    "ConcentratedPlasticity": 3,
}
OPTIONS_AFTER_A_RULE = {"-mass": 1, "-iter": 2, "-cMass": 0, "-lMass": 0}
OPTIONS = OPTIONS_AFTER_A_RULE | {"-damp": 1, "-subdivide": 2, "-integration": 1}
# Where the transformation is, after the kind. -1 is the last place before the options.
TRANSFORMATION_AT = {
    **dict.fromkeys(("elasticBeamColumn", "ElasticTimoshenkoBeam", "elasticTimoshenkoBeam"), -1),
    **dict.fromkeys(("ModElasticBeam2d", "modElasticBeam2d", "ModElasticBeam3d", "modElasticBeam3d"), -1),
    "mixedBeamColumn": 4,
}


def integrated(args: list[Any], tcl: TclState) -> list[Command]:
    # This parser, alone among OpenSees's, takes the braces off its words.
    args = [value(part) for arg in args for part in str(arg).replace("{", " ").replace("}", " ").split()]
    kind, ends, rest = args[0], args[1:4], args[4:]
    kind = "forceBeamColumn" if kind == "nonlinearBeamColumn" else kind
    if len(rest) < 2:
        raise Untranslatable("it has too few arguments")
    if isinstance(rest[1], str) and rest[1] != "-sections":
        transformation, name = rest[:2]
        rule = _named_rule(name, rest[2:])
        options = _options(kind, rest[2 + len(rule) :], OPTIONS_AFTER_A_RULE, tcl)
        sections.note_torsion(rule[:1], tcl)
    elif positional(rest) == 2:
        options = _options(kind, rest[2:], OPTIONS, tcl)
        if "-integration" in options:
            raise Untranslatable("it has both a beamIntegration and -integration", "Leave -integration out")
        tags = tcl.tag("geomTransf", rest[0]), tcl.tag("beamIntegration", rest[1])
        return [("element", (kind, *ends, *tags, *_passed(options)))]
    else:
        points, listed = rest[0], rest[1] == "-sections"
        start, end = (2, 2 + points) if listed else (1, 2)
        if len(leading(rest[start:], int)) <= end - start:
            raise Untranslatable(f"it lacks a transformation, or a section for each of its {points} points")
        used, transformation = rest[start:end], rest[end]
        options = _options(kind, rest[end + 1 :], OPTIONS, tcl)
        name = _even_rule(kind, options.pop("-integration", []), tcl)
        rule = [used[0], points] if len(set(used)) == 1 else [points, *used]
        sections.note_torsion(used, tcl)
    tag = tcl.free_tag()
    return [
        ("beamIntegration", (name, tag, *rule)),
        ("element", (kind, *ends, tcl.tag("geomTransf", transformation), tag, *_passed(options))),
    ]


def with_hinges(args: list[Any], tcl: TclState) -> list[Command]:
    given = args[: positional(args)]
    if len(given) not in (12, 15):
        raise Untranslatable("it has the wrong number of arguments")
    options = _options(args[0], args[len(given) :], {"-mass": 1, "-iter": 2, "-subdivide": 2}, tcl)
    sections.note_torsion(args[4:8:2], tcl)
    section, rule, transformation = tcl.free_tag(), tcl.free_tag(), tcl.tag("geomTransf", given[-1])
    return [
        ("section", ("Elastic", section, *given[8:-1])),
        ("beamIntegration", (HINGE_RULES[given[0]], rule, *given[4:8], section)),
        ("element", ("forceBeamColumn", *given[1:4], transformation, rule, *_passed(options))),
    ]


def any_element(args: list[Any], tcl: TclState) -> list[Command]:
    """An element that both languages read alike, but whose transformation may have been given a new tag."""
    kind = str(args[0]) if args else ""
    if kind in TRANSFORMATION_AT and positional(args) > 5:
        at = TRANSFORMATION_AT[kind] % positional(args)
        args[at] = tcl.tag("geomTransf", args[at])
        if kind == "mixedBeamColumn":
            args[5] = tcl.tag("beamIntegration", args[5])
    elif "beam" in kind.lower() or kind.startswith("componentElement"):
        for arg in args[4:]:
            if tcl.tag("geomTransf", arg) != arg:
                raise Untranslatable(
                    f"geomTransf {arg} was defined differently before the last `model`, and this element may "
                    "use it",
                    "Give the later geomTransf another tag",
                )
    return [("element", tuple(args))]


def _named_rule(name: str, rest: list[Any]) -> list[Any]:
    if name not in RULE_LENGTHS:
        raise Untranslatable(
            f"OpenSeesPy has no twin of the integration {name}",
            "Use Lobatto or HingeRadau, or list its points with UserDefined",
        )
    rule = leading(rest)[: RULE_LENGTHS[name]]
    if name == "MidDistance":  # Tcl sorts the sections along with their locations
        count = rule[0]
        pairs = sorted(zip(rule[1 + count : 1 + 2 * count], rule[1 : 1 + count], strict=True))
        return [count, *(section for _, section in pairs), *(location for location, _ in pairs)]
    return rule


def _even_rule(kind: str, asked: list[Any], tcl: TclState) -> str:
    if asked and asked[0] in EVEN_RULES:
        return str(asked[0])
    default = "Legendre" if "ispBeam" in kind else "Lobatto"
    if asked:
        tcl.note(f"OpenSees's Tcl has no -integration {asked[0]}, and uses {default}, as is done here.")
    return default


def _options(kind: str, words: list[Any], lengths: dict[str, int], tcl: TclState) -> dict[str, list[Any]]:
    options: dict[str, list[Any]] = {}
    skipped = []
    while words:
        flag = f"-{words[0]}" if words[0] in ("cMass", "lMass") else words[0]
        end = 1 + lengths.get(flag, 0)
        if flag not in lengths:
            skipped.append(flag)
        elif len(words) < end:
            raise Untranslatable(f"the option {flag} lacks its value")
        elif flag == "-lMass":
            options.pop("-cMass", None)
        else:
            options[flag] = words[1:end]
        words = words[end:]
    tcl.skipped(kind, skipped)
    return options


def _passed(options: dict[str, list[Any]]) -> list[Any]:
    return [word for flag, given in options.items() for word in (flag, *given)]
