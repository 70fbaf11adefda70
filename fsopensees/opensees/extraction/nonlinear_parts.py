"""Which parts of a model are not linear. Only what is known to be linear counts as such."""

from collections.abc import Iterator
from dataclasses import dataclass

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
from fsopensees.opensees.model import Element

Key = tuple[str, int]


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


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
# A spring and a dashpot in series, whose tangents OpenSees reports as zero.
_UNSEEN = _names("ViscousDamper BilinearOilDamper")
_UNNAMED = {UNIAXIAL: "material", SOLID: "nDMaterial", SECTION: "section"}
_LINEAR_CURE = "model it as an Elastic spring in series with a Viscous material of exponent 1, or remove it"


@dataclass(frozen=True)
class Inventory:
    yielding: tuple[str, ...]
    geometric: bool
    unseen: tuple[str, ...]


def take_inventory(elements: dict[int, Element], listing: Listing) -> Inventory:
    items = listing | {
        (ELEMENT, tag): Item(element.kind, listing.get((ELEMENT, tag), Item("", "")).text)
        for tag, element in elements.items()
    }
    used = _in_use(items, [(ELEMENT, tag) for tag in elements])
    yielding = {_name(key, items) for key in used if _can_yield(key, items.get(key))}
    # A part that does not say what it is made of may hold anything that the script defines.
    possible = used | set(items) if any(_is_opaque(key, items.get(key)) for key in used) else used
    present = {key: items[key] for key in sorted(possible) if key in items}
    for (group, tag), item in present.items():
        if group == UNIAXIAL:
            _check_rate_law(tag, item)
    return Inventory(
        yielding=tuple(sorted(yielding)),
        geometric=any(_is_geometric(group, item) for (group, _), item in present.items()),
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


def _parts(item: Item) -> Iterator[Key]:
    yield from ((TRANSFORMATION, tag) for tag in item.tags("crdTransformation"))
    if item.kind in _COMPOSED:
        yield from ((_COMPOSED[item.kind], tag) for tag in item.tags("materials?", "torsion"))
        yield from ((SECTION, tag) for tag in item.tags("sections?"))


def _can_yield(key: Key, item: Item | None) -> bool:
    if key[0] == TRANSFORMATION:
        return False
    if item is None:
        return True
    if item.kind == "ElasticMaterial":
        return item.number("Epos") != item.number("Eneg")
    if item.kind == "ViscousDamper":
        return item.number("Alpha") != 1 or bool(item.number("LGap"))
    if item.kind in _COMPOSED:
        return all(group == TRANSFORMATION for group, _ in _parts(item))
    return item.kind not in _LINEAR


def _is_opaque(key: Key, item: Item | None) -> bool:
    if item is None:
        return True
    if key[0] == UNIAXIAL:
        return item.kind not in _COMPOSED and "material" in item.text.lower()
    return _can_yield(key, item)


def _is_geometric(group: str, item: Item) -> bool:
    if group == TRANSFORMATION:
        return not item.kind.startswith("Linear")
    return group == ELEMENT and ("Corot" in item.kind or "Mratio" in item.text)


def _name(key: Key, items: Listing) -> str:
    return items[key].kind.removesuffix("Material") if key in items else f"{_UNNAMED[key[0]]} {key[1]}"


def _check_rate_law(tag: int, item: Item) -> None:
    if item.kind == "Maxwell":
        raise InputError(
            f"material {tag} is a Maxwell damper, which OpenSees reports as a spring that never relaxes, "
            f"so the stiffness would be wrong; {_LINEAR_CURE}"
        )
    if item.kind in ("Viscous", "ViscousMaterial") and item.number("Alpha") not in (1, None):
        raise InputError(
            f"material {tag} is Viscous with the exponent {item.number('Alpha'):g}, which has no meaningful "
            "damping coefficient at rest; give it an equivalent coefficient with exponent 1, or remove it"
        )
