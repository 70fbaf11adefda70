"""The commands of a 3-D model, with some of its mass put elsewhere."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fsopensees.opensees.extraction.node_masses import NodeMass, read_modal_masses
from fsopensees.opensees.model import Command, Recipe
from fsopensees.opensees.replay import run_on_model

FIRST_TAG = 800_000_001  # of new nodes and their regions, far from a script's and from the export's


@dataclass(frozen=True)
class Carrier:
    """A new node that holds mass, and moves with a rigid floor."""

    master: int
    point: tuple[float, ...]
    masses: tuple[float, ...]  # on its six degrees of freedom
    factor: float  # Rayleigh's, on that mass


@dataclass(frozen=True)
class Move:
    added: dict[tuple[int, int], float]  # (node, degree of freedom): the mass that it gains, or loses
    carriers: tuple[Carrier, ...] = ()


def with_move(recipe: Recipe, move: Move, nodes: Mapping[int, NodeMass], up: int) -> Recipe:
    """A node's own mass turns negative where it gives up some that its elements lump on it."""
    edits: list[Command] = []
    for node in dict.fromkeys(node for node, _ in move.added):
        masses = [mass + move.added.get((node, dof), 0.0) for dof, mass in enumerate(nodes[node].own)]
        edits += [_sized(len(masses)), ("mass", (node, *map(float, masses)))]
    regions: list[Command] = []
    held = [int(dof == up or (dof >= 3 and dof != 3 + up)) for dof in range(6)]
    for tag, carrier in enumerate(move.carriers, max(FIRST_TAG, max(nodes) + 1)):
        edits += [
            _sized(6),
            ("node", (tag, *map(float, carrier.point))),
            ("mass", (tag, *map(float, carrier.masses))),
            ("fix", (tag, *held)),
            ("rigidDiaphragm", (up + 1, carrier.master, tag)),
        ]
        regions.append(("region", (tag, "-nodeOnly", tag, "-rayleigh", carrier.factor, 0.0, 0.0, 0.0)))
    at = _before_modes(recipe)
    before, after = recipe.commands[:at], recipe.commands[at:]
    return replace(recipe, commands=(*before, *edits, ("model", dict(before)["model"]), *after, *regions))


def with_same_modal_damping(name: str, original: Recipe, edited: Recipe) -> Recipe:
    """`eigen -fullGenLapack` scales its shapes wrongly once a slave has mass, which these ratios undo."""
    last = dict(edited.commands)
    count, ratios = int(last["eigen"][-1]), last["modalDamping"]
    before, after = (run_on_model(name, recipe, read_modal_masses, count) for recipe in (original, edited))
    each = zip(ratios if ratios[1:] else count * ratios, before, after, strict=False)
    given = "modalDamping", ratios
    new = "modalDamping", tuple(ratio * old / now if now else ratio for ratio, old, now in each)
    return replace(
        edited, commands=tuple(new if command == given else command for command in edited.commands)
    )


def _sized(ndf: int) -> Command:
    """OpenSeesPy sizes a node and a mass by the last `model`."""
    return "model", ("basic", "-ndm", 3, "-ndf", ndf)


def _before_modes(recipe: Recipe) -> int:
    """Modal damping has to be that of the moved mass's modes. Without it, the mass moves after gravity."""
    names = [name for name, _ in recipe.commands]
    damped = max((k for k, name in enumerate(names) if name == "modalDamping"), default=0)
    return max((k for k, name in enumerate(names[:damped]) if name == "eigen"), default=len(names))
