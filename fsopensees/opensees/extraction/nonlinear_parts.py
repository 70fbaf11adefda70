"""Which parts of a model may not be linear, by their names. Where they can be tried, their forces decide."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import dropwhile
from typing import Any

from fsopensees.errors import InputError
from fsopensees.opensees.extraction.printed_model import (
    ELEMENT,
    SECTION,
    SOLID,
    TRANSFORMATION,
    UNIAXIAL,
    Item,
    Listing,
)
from fsopensees.opensees.model import Command, Element, ExistingDamper

Key = tuple[str, int]
Commands = Sequence[tuple[str, tuple[Any, ...]]]


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


PLAIN_BEAMS = _names("ElasticBeam2d ElasticBeam3d")  # they hold no material, and their matrices are exact
_LINEAR = _names(
    "ElasticBeam2d ElasticBeam3d ElasticTimoshenkoBeam2d ElasticTimoshenkoBeam3d ModElasticBeam2d "
    "ModElasticBeam3d ElasticForceBeamColumn2d ElasticForceBeamColumn3d "
    "ElasticSection2d ElasticSection3d ElasticShearSection2d ElasticShearSection3d "
    "ElasticTubeSection3d ElasticMembranePlateSection ElasticPlateSection ElasticIsotropicMaterial "
    "ElasticOrthotropicMaterial Viscous ViscousMaterial"
)
# These are linear if their parts are. Each names the group that its materials come from.
_COMPOSED = dict.fromkeys(
    _names(
        "Truss CorotTruss TrussSection CorotTrussSection ZeroLength ZeroLengthSection TwoNodeLink "
        "ForceBeamColumn2d ForceBeamColumn3d DispBeamColumn2d DispBeamColumn3d ShellMITC4 ShellDKGQ "
        "ShellDKGT FiberSection2d FiberSection3d SectionAggregator ParallelMaterial SeriesMaterial"
    ),
    UNIAXIAL,
) | dict.fromkeys(_names("FourNodeQuad Tri31 SSPquad Brick SSPbrick"), SOLID)
# Each of these holds one other material. The first four only shift or scale it, and so keep it linear.
_PLAIN_WRAPPERS = _names("InitStrainMaterial InitStressMaterial MultiplierMaterial PathIndependentMaterial")
_WRAPPERS = _PLAIN_WRAPPERS | _names(
    "MinMaxMaterial FatigueMaterial DuctileFracture SimpleFractureMaterial PenaltyMaterial DamperMaterial "
    "TensionOnlyMaterial TensionOnlMaterial"
)
# A spring and a dashpot in series, whose tangents OpenSees reports as zero.
_UNSEEN = _names("ViscousDamper BilinearOilDamper")
_UNNAMED = {UNIAXIAL: "material", SOLID: "nDMaterial", SECTION: "section"}
_DEFINES = {"uniaxialMaterial": UNIAXIAL, "nDMaterial": SOLID, "section": SECTION}
_SMALL_MOTION = {
    "corottruss": "Truss",
    "corottrusssection": "TrussSection",
    "shellnldkgq": "ShellDKGQ",
    "shellnldkgt": "ShellDKGT",
}
_LARGE_MOTION = _names("-pDelta -corotational -updateBasis -geomNonlinear")
_LINEAR_CURE = "model it as a ViscousDamper, or remove it"


@dataclass(frozen=True)
class Inventory:
    suspects: dict[int, tuple[str, ...]]  # element: its parts that are not known to be linear
    geometric: bool
    unseen: tuple[str, ...]
    existing: tuple[ExistingDamper, ...] = ()

    def named(self, nonlinear: Collection[int], elements: dict[int, Element]) -> tuple[str, ...]:
        """What makes these elements nonlinear."""
        names = {name for tag in nonlinear for name in self.suspects.get(tag, (elements[tag].kind,))}
        return tuple(sorted(names))


def without_geometry(command: Command) -> Command:
    """The same for small motions, without P-delta."""
    name, args = command
    if name == "geomTransf":
        return name, ("Linear", *args[1:])
    if name != "element" or not args:
        return command
    words = [_SMALL_MOTION.get(str(args[0]).lower(), args[0]), *args[1:]]
    for flag in _LARGE_MOTION.intersection(word for word in words if isinstance(word, str)):
        at = words.index(flag)
        rest = words[at + 1 :]
        words[at:] = dropwhile(lambda word: not isinstance(word, str), rest) if flag == "-pDelta" else rest
    return name, tuple(words)


def _parts_of(
    elements: dict[int, Element], listing: Listing, commands: Commands
) -> tuple[Listing, dict[Key, str]]:
    """The script's `commands` name the materials that OpenSees prints wrongly, or not at all."""
    kinds = {
        (_DEFINES[name], args[1]): str(args[0]) for name, args in commands if name in _DEFINES and args[1:]
    }
    items = listing | {
        (ELEMENT, tag): Item(element.kind, listing.get((ELEMENT, tag), Item("", "")).text)
        for tag, element in elements.items()
    }
    # A fibre section prints its torsional stiffness, and not the material that gives it.
    for name, args in commands:
        if name == "section" and "-torsion" in args[:-1] and (section := items.get((SECTION, args[1]))):
            material = args[args.index("-torsion") + 1]
            items[SECTION, args[1]] = Item(section.kind, f'{section.text} "material": {material}')
    # Elements and wrappers hold a copy of each material, and a copy of MultiLinear has the tag 0.
    if multilinear := [item for item in listing.values() if item.kind == "MultiLinear"]:
        items[UNIAXIAL, 0], kinds[UNIAXIAL, 0] = multilinear[0], "MultiLinear"
    return items, kinds


def yielding_elements(elements: dict[int, Element], listing: Listing, commands: Commands) -> list[int]:
    """Those that are not known to be linear."""
    items, kinds = _parts_of(elements, listing, commands)
    return [tag for tag in elements if any(_yielding(items, [(ELEMENT, tag)], kinds))]


def take_inventory(elements: dict[int, Element], listing: Listing, commands: Commands = ()) -> Inventory:
    items, kinds = _parts_of(elements, listing, commands)
    used = _in_use(items, [(ELEMENT, tag) for tag in elements])
    # A part that does not say what it is made of may hold anything that the script defines.
    possible = used | set(items) if any(_is_opaque(key, items.get(key)) for key in used) else used
    present = {key: items[key] for key in sorted(possible) if key in items}
    for (group, tag), item in present.items():
        if group == UNIAXIAL:
            _check_rate_law(tag, item)
    names = {tag: tuple(sorted(set(_yielding(items, [(ELEMENT, tag)], kinds)))) for tag in elements}
    large = any(c[0] == "element" and c[1][1] in elements and without_geometry(c) != c for c in commands)
    return Inventory(
        suspects={tag: found for tag, found in names.items() if found},
        geometric=large or any(_is_geometric(group, item) for (group, _), item in present.items()),
        unseen=tuple(sorted({item.kind for item in present.values()} & _UNSEEN)),
    )


def _in_use(items: Listing, waiting: list[Key]) -> set[Key]:
    used = set(waiting)
    while waiting:
        key = waiting.pop()
        parts = set(_parts(items[key])) - used if key in items else set()
        used |= parts
        waiting += parts
    return used


def _yielding(items: Listing, elements: list[Key], kinds: dict[Key, str]) -> Iterator[str]:
    """Each part that is not linear, with its wrappers: "Steel02 inside Fatigue inside MinMax"."""
    waiting = [(key, "") for key in elements]
    seen = set(waiting)
    while waiting:
        key, around = waiting.pop()
        item, name = items.get(key), _name(key, items, kinds)
        parts = list(_parts(item)) if item else []
        nonlinear = _can_yield(key, item)
        if item and item.kind in _WRAPPERS and parts:
            # A wrapper is named by itself only where all that it holds is linear.
            nonlinear &= not any(_can_yield(part, items.get(part)) for part in _in_use(items, list(parts)))
            inner = f" inside {name}{around}"
        else:
            inner = around
        if nonlinear:
            yield name + around
        fresh = {(part, inner) for part in parts} - seen
        seen |= fresh
        waiting += fresh


@lru_cache(maxsize=256)  # many elements share a section, whose text lists every fibre
def _parts(item: Item) -> tuple[Key, ...]:
    return tuple(_listed_parts(item))


def _listed_parts(item: Item) -> Iterator[Key]:
    if item.kind in _WRAPPERS and (inner := item.number("material")) is not None:
        yield UNIAXIAL, int(inner)
    yield from ((TRANSFORMATION, tag) for tag in item.tags("crdTransformation"))
    if item.kind in _COMPOSED:
        yield from ((_COMPOSED[item.kind], tag) for tag in item.tags("materials?"))
        yield from ((SECTION, tag) for tag in item.tags("sections?"))


def _can_yield(key: Key, item: Item | None) -> bool:
    if key[0] == TRANSFORMATION:
        return False
    if item is None:
        return True
    if item.kind == "ElasticMaterial":
        return item.number("Epos") != item.number("Eneg")
    if item.kind == "ViscousDamper":
        return bool(item.number("LGap"))
    if item.kind in _COMPOSED or item.kind in _PLAIN_WRAPPERS:
        return all(group == TRANSFORMATION for group, _ in _parts(item))
    return item.kind not in _LINEAR


def _is_opaque(key: Key, item: Item | None) -> bool:
    if item is None:
        return True
    if key[0] == UNIAXIAL:
        return item.kind not in _COMPOSED and "material" in item.text.lower() and not any(_parts(item))
    return _can_yield(key, item)


def _is_geometric(group: str, item: Item) -> bool:
    if group == TRANSFORMATION:
        return not item.kind.startswith("Linear")
    return group == ELEMENT and ("Corot" in item.kind or "Mratio" in item.text)


def _name(key: Key, items: Listing, kinds: dict[Key, str]) -> str:
    if key in kinds:
        return kinds[key].removesuffix("Material")
    if key in items:
        return items[key].kind.replace("TensionOnlM", "TensionOnlyM").removesuffix("Material")
    return f"{_UNNAMED.get(key[0], 'transformation')} {key[1]}"


def _check_rate_law(tag: int, item: Item) -> None:
    if item.kind == "Maxwell":
        raise InputError(
            f"material {tag} is a Maxwell damper, which OpenSees reports as a spring that never relaxes, "
            f"so the stiffness would be wrong; {_LINEAR_CURE}"
        )
    if item.kind in ("Viscous", "ViscousMaterial") and item.number("Alpha") not in (1, None):
        raise InputError(
            f"material {tag} is Viscous with the exponent {item.number('Alpha'):g}, and OpenSees does not "
            "say where it acts; put it straight into a zeroLength, a twoNodeLink or a truss, or remove it"
        )


def holders(elements: dict[int, Element], listing: Listing) -> dict[Key, dict[Key, Item]]:
    """For each part that is in use, those that hold it."""
    held: dict[Key, dict[Key, Item]] = {}
    for key in sorted(_in_use(listing, [(ELEMENT, tag) for tag in elements]) & set(listing)):
        for part in _parts(listing[key]):
            held.setdefault(part, {})[key] = listing[key]
    return held
