"""Cut the column lines at the floors, and check that the stories account for the whole model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from fsopensees.layout import graph, nodal
from fsopensees.layout.decks import TOKEN, find_decks
from fsopensees.layout.graph import Pair
from fsopensees.layout.leaning_columns import Role, roles
from fsopensees.layout.parts import Layout, NoLayout, Story, StoryColumn
from fsopensees.layout.short_stories import SHORT, isolating, without_stubs
from fsopensees.layout.skeleton import Skeleton, find_skeleton
from fsopensees.layout.stray_masses import find_strays
from fsopensees.opensees.model import AXES, Geometry
from fsopensees.wording import listing


def find_stories(geometry: Geometry, vertical: int) -> Layout:
    skeleton = find_skeleton(geometry, vertical)
    decks = find_decks(skeleton)
    under = _cut(skeleton, decks)
    if not under:
        raise NoLayout(f"no columns rise along {AXES[vertical]} from the supports to a floor")
    isolated = isolating(skeleton, under)
    under = without_stubs(skeleton, {index: pairs for index, pairs in under.items() if index not in isolated})
    feet, heads = map(set, zip(*(pair for pairs in under.values() for pair in pairs), strict=True))
    for index, deck in enumerate(decks):
        stands = index in under or index in isolated or any(map(skeleton.is_base, deck))
        if deck & feet and not stands:
            raise NoLayout(f"no column was found under the floor of node {min(deck)}")

    role, beams = roles(skeleton), _beams(skeleton, heads)
    held = {j for edge in skeleton.level if edge.kind in ("tie", "slab") for j in edge.ends}
    level = {index: median(skeleton.height(high) for _, high in pairs) for index, pairs in under.items()}
    stories = []
    for number, group in enumerate(graph.clusters(under, level.__getitem__, skeleton.joints.tolerance), 1):
        group.sort(key=lambda index: min(skeleton.joints.centre[high] for _, high in under[index]))
        for part, index in enumerate(group, start=1):
            stories.append(
                Story(
                    label=f"{number}.{part}" if len(group) > 1 else str(number),
                    level=level[index],
                    columns=tuple(_columns(skeleton, under[index], role, beams)),
                    floor=tuple(n for joint in sorted(decks[index]) for n in _usable(skeleton, joint)),
                    diaphragm=all(high in held for _, high in under[index]),
                )
            )
    floored = {joint for index in (*under, *isolated) for joint in decks[index]}
    ports, sprung = skeleton.joints.ports, dict(_sprung(skeleton, stories))
    bearings = [
        (_foot(skeleton, low)[0], ports[high][0]) for pairs in isolated.values() for low, high in pairs
    ]
    return Layout(
        vertical,
        tuple(stories),
        tuple(_notes(skeleton, stories, sprung)),
        tuple(find_strays(skeleton, floored, stories)),
        isolators=(*bearings, *_sliding(skeleton, sprung, stories)),
    )


def _cut(skeleton: Skeleton, decks: Sequence[set[int]]) -> dict[int, list[Pair]]:
    """For each deck that stands on columns, the lower and upper joint of each."""
    deck_of = {joint: index for index, deck in enumerate(decks) for joint in deck}
    under = defaultdict(list)
    for line in skeleton.lines:
        stops = [joint for joint in line if joint in deck_of or skeleton.is_base(joint)]
        for low, high in pairwise(stops):
            if high in deck_of:
                under[deck_of[high]].append((low, high))
    return dict(under)


def _beams(skeleton: Skeleton, heads: set[int]) -> dict[int, set[int]]:
    """The beams that reach each column's head. A beam in several elements counts as one."""
    edges = [edge.ends for edge in skeleton.level if edge.kind != "tie"]
    bending = {edge.ends for edge in skeleton.level if edge.kind in ("beam", "slab")}
    beams = defaultdict(set)
    for index, span in enumerate(graph.spans(bending or edges, heads)):
        for joint in span:
            beams[joint].add(index)
    return beams


def _columns(
    skeleton: Skeleton, pairs: Sequence[Pair], role: Sequence[Role], beams: dict[int, set[int]]
) -> Iterator[StoryColumn]:
    best = min(role[skeleton.line_of[high]] for _, high in pairs)
    if best >= Role.PINNED and min(role) < best:
        raise NoLayout(f"the floor of node {pairs[0][1]} seems to stand on leaning columns alone")
    for low, high in sorted(pairs, key=lambda pair: skeleton.joints.centre[pair[1]]):
        own = role[skeleton.line_of[high]]
        yield StoryColumn(
            lower=_foot(skeleton, low),
            upper=skeleton.joints.ports[high],
            top=skeleton.joints.centre[high],
            height=skeleton.height(high) - skeleton.height(low),
            leaning=own > max(best, Role.CANTILEVER),
            takes_dampers=own == best,
            beams=frozenset(beams.get(high, ())),
            wall=skeleton.rows.get(high) if skeleton.below[high].kind == "wall" else None,
        )


def _foot(skeleton: Skeleton, joint: int) -> tuple[int, ...]:
    """Where a story starts: above a base spring that carries a foundation, and otherwise below it.

    A spring that carries neither mass nor beams may be all that a story's stiffness is.
    """
    geometry, nodes = skeleton.geometry, skeleton.joints.nodes[joint]
    supports = [node for node in nodes if nodal.is_support(geometry, node)]
    if not supports or len(skeleton.joints.ports[joint]) > 1:
        return skeleton.joints.ports[joint]
    free = [node for node in nodes if node not in supports]
    if free and (
        skeleton.mass[joint] > TOKEN * sum(skeleton.mass.values())
        or any(joint in edge.ends for edge in skeleton.level)
    ):
        return (max(free, key=lambda node: sum(geometry.masses.get(node, ()))),)
    return (supports[0],)


def _usable(skeleton: Skeleton, joint: int) -> list[int]:
    """The joint's nodes, with its ports first."""
    ports = skeleton.joints.ports[joint]
    return [*ports, *(node for node in skeleton.joints.nodes[joint] if node not in ports)]


def _sprung(skeleton: Skeleton, stories: Sequence[Story]) -> Iterator[Pair]:
    """Each node that a story starts from above a base spring, with the support under that spring."""
    geometry = skeleton.geometry
    columns = [column for story in stories for column in story.columns]
    heads = {skeleton.joints.of[column.upper[0]] for column in columns}  # whose springs are in a drift
    for node in (column.lower[0] for column in columns if skeleton.joints.of[column.lower[0]] not in heads):
        support = skeleton.support(skeleton.joints.of[node])
        if support is not None and not all(nodal.is_held(geometry, node, a) for a in skeleton.sideways):
            yield node, support


def _sliding(skeleton: Skeleton, sprung: dict[int, int], stories: Sequence[Story]) -> Iterator[Pair]:
    """The base springs that move more than any story drifts, which makes them isolators."""
    geometry = skeleton.geometry
    ends = [(column.lower[0], column.upper[0]) for story in stories for column in story.columns]
    largest = {axis: max(nodal.slip(geometry, *pair, axis) for pair in ends) for axis in skeleton.sideways}
    for node, support in sprung.items():
        if any(nodal.slip(geometry, support, node, axis) > drift for axis, drift in largest.items()):
            yield support, node


def _notes(skeleton: Skeleton, stories: Sequence[Story], sprung: dict[int, int]) -> Iterator[str]:
    columns = [column for story in stories for column in story.columns]
    leaning = {skeleton.line_of[skeleton.joints.of[c.upper[0]]] for c in columns if c.leaning}
    if leaning:
        feet = listing(str(skeleton.lines[line][0]) for line in sorted(leaning))
        yield f"Taken as leaning columns, and given no dampers: the lines that rise from node {feet}."
    for story in stories:
        ridge = max(nodal.point(skeleton.geometry, node)[skeleton.vertical] for node in story.floor)
        if ridge > max(column.top[skeleton.vertical] for column in story.columns) + SHORT * story.height:
            yield f"Floor {story.label} is a pitched roof, rising to {ridge:g}; drifts stop at the eaves."
    if sprung:
        yield (
            f"Drifts count from above the base springs, at node {listing(map(str, sprung), 6)}; "
            "the springs' own movement has no limit."
        )
