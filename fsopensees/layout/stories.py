"""Cut the column lines at the floors, and check that the stories account for the whole model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from fsopensees.layout import graph, nodal
from fsopensees.layout.decks import TOKEN, find_decks
from fsopensees.layout.graph import Pair
from fsopensees.layout.leaning_columns import Role, roles
from fsopensees.layout.parts import Layout, NoLayout, Story, StoryColumn, listing
from fsopensees.layout.skeleton import Skeleton, find_skeleton
from fsopensees.layout.stray_masses import SHORT, find_strays
from fsopensees.opensees.model import AXES, Geometry


def find_stories(geometry: Geometry, vertical: int) -> Layout:
    skeleton = find_skeleton(geometry, vertical)
    decks = find_decks(skeleton)
    under = _cut(skeleton, decks)
    if not under:
        raise NoLayout(f"no columns rise along {AXES[vertical]} from the supports to a floor")
    under = _without_stubs(skeleton, under)
    feet, heads = map(set, zip(*(pair for pairs in under.values() for pair in pairs), strict=True))
    for index, deck in enumerate(decks):
        if index not in under and deck & feet and not any(_is_base(skeleton, joint) for joint in deck):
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
    floored = {joint for index in under for joint in decks[index]}
    return Layout(
        vertical,
        tuple(stories),
        tuple(_notes(skeleton, under, stories)),
        tuple(find_strays(skeleton, floored, stories)),
    )


def _is_base(skeleton: Skeleton, joint: int) -> bool:
    """Whether the joint is a support, or the foot of a column on a roller."""
    nodes = skeleton.joints.nodes[joint]
    foot = joint in skeleton.line_of and joint not in skeleton.below
    return skeleton.is_ground(joint) or (
        foot and any(nodal.is_fixed(skeleton.geometry, node, skeleton.vertical) for node in nodes)
    )


def _cut(skeleton: Skeleton, decks: Sequence[set[int]]) -> dict[int, list[Pair]]:
    """For each deck that stands on columns, the lower and upper joint of each."""
    deck_of = {joint: index for index, deck in enumerate(decks) for joint in deck}
    under = defaultdict(list)
    for line in skeleton.lines:
        stops = [joint for joint in line if joint in deck_of or _is_base(skeleton, joint)]
        for low, high in pairwise(stops):
            if high in deck_of:
                under[deck_of[high]].append((low, high))
    return dict(under)


def _without_stubs(skeleton: Skeleton, under: dict[int, list[Pair]]) -> dict[int, list[Pair]]:
    """Drop short posts on a roof. Any other very short story of a frame is a misreading."""
    rise = {pair: skeleton.height(pair[1]) - skeleton.height(pair[0]) for ps in under.values() for pair in ps}
    framed = [max(map(rise.__getitem__, pairs)) for pairs in under.values() if len(pairs) > 1]
    if not framed:
        return under
    # Each story counts by its height, so that many slivers cannot pass for the usual story.
    usual = min(h for h in framed if sum(other for other in framed if other <= h) >= sum(framed) / 2)
    feet = {low for low, _ in rise}
    kept = {}
    for index, pairs in under.items():
        short = [pair for pair in pairs if rise[pair] < SHORT * usual]
        if len(short) == len(pairs) == 1 and pairs[0][1] not in feet:
            continue
        for low, high in short:
            if len(short) == len(pairs) or not _is_base(skeleton, low):
                raise NoLayout(
                    f"nodes {low} and {high} seem to be on two floors only {rise[low, high]:g} apart, "
                    f"where most stories are {usual:g} high"
                )
        kept[index] = pairs
    return kept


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


def _notes(skeleton: Skeleton, under: dict[int, list[Pair]], stories: Sequence[Story]) -> Iterator[str]:
    columns = [column for story in stories for column in story.columns]
    leaning = {skeleton.line_of[skeleton.joints.of[c.upper[0]]] for c in columns if c.leaning}
    if leaning:
        feet = listing(str(skeleton.lines[line][0]) for line in sorted(leaning))
        yield f"Taken as leaning columns, and given no dampers: the lines that rise from node {feet}."
    for story in stories:
        ridge = max(nodal.point(skeleton.geometry, node)[skeleton.vertical] for node in story.floor)
        if ridge > max(column.top[skeleton.vertical] for column in story.columns) + SHORT * story.height:
            yield f"Floor {story.label} is a pitched roof, rising to {ridge:g}; drifts stop at the eaves."
    sprung = [
        str(column.lower[0])
        for column in columns
        if skeleton.is_ground(skeleton.joints.of[column.lower[0]])
        and not nodal.is_support(skeleton.geometry, column.lower[0])
    ]
    if sprung:
        yield (
            f"Drifts count from above the base springs, at node {listing(sprung, 6)}; "
            "the springs' own movement has no limit."
        )
