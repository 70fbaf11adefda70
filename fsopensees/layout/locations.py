"""Choose the places where dampers may go."""

from collections.abc import Sequence
from itertools import pairwise, product

from fsopensees.layout import nodal
from fsopensees.layout.parts import Layout, NoLayout, Story, StoryColumn
from fsopensees.layout.plan import Plan, by_side
from fsopensees.opensees.model import Geometry
from fsopensees.study.schema import Location

NARROW = 0.3  # of a story's height: a diagonal in a narrower bay hardly moves
MANY = 96  # pairs of failures grow as the square of the count, so beyond this a frame gets one a story

Bay = tuple[StoryColumn, StoryColumn]


def find_locations(layout: Layout, geometry: Geometry, plans: Sequence[Plan]) -> list[Location]:
    for each in (2, 1):
        locations = [place for plan in plans for place in _along(layout, geometry, plan, each)]
        if len(locations) <= MANY:
            break
    return locations


def _along(layout: Layout, geometry: Geometry, plan: Plan, each: int) -> list[Location]:
    found = []
    for story in layout.stories:
        columns = plan.moving(story, geometry)
        frames = _frames(story, columns, plan) if columns else []
        exterior = (
            zip(plan.edges, (frames[0], frames[-1]), strict=True)
            if len(frames) > 1
            else product([""], frames)
        )
        for side, bays in exterior:
            # Mirrored, so that a single bay gets both of its diagonals.
            ends = [bays[0], bays[-1][::-1]][: each if side else 2]
            for letter, (foot, head) in zip("ab", ends, strict=False):
                entry: dict[str, object] = {"name": plan.name(side, story) + letter}
                if foot is head or _is_sliding(layout, geometry, head):
                    # A damper on the line of a column would not feel the sway.
                    entry.update(nodes=(head.lower[0], head.upper[0]), direction=plan.direction)
                else:
                    pairs = product(foot.lower, head.upper)
                    entry.update(nodes=min(pairs, key=lambda pair: nodal.distance(geometry, *pair)))
                found.append((side, Location.model_validate(entry)))
    return by_side(found)


def _is_sliding(layout: Layout, geometry: Geometry, column: StoryColumn) -> bool:
    """Whether the column is a horizontal spring alone, so that nothing could resist a diagonal's lift."""
    return layout.vertical in geometry.adrift(column.upper[0])


def _frames(story: Story, columns: Sequence[StoryColumn], plan: Plan) -> list[list[Bay]]:
    """The bays of each frame along the shaking. In a story with no width that way, a column is a bay."""
    columns = [column for column in columns if column.takes_dampers]
    if not columns:
        raise NoLayout(f"only leaning columns can move along {plan.direction} in story {story.label}")
    frames = plan.frames(columns, lambda column: column.top, story)
    places = [column.top[plan.axis] for column in columns]
    if max(places) - min(places) <= NARROW * story.height:
        return [[(frame[0], frame[0])] for frame in frames]
    bays = [_bays(frame, plan.axis, story.height) for frame in frames]
    beamed = [[(left, right) for left, right in frame if left.beams & right.beams] for frame in bays]
    # A wall needs no beam to be a frame.
    framed = [
        with_beams or [bay for bay in frame if bay[0].wall is not None and bay[0].wall == bay[1].wall]
        for frame, with_beams in zip(bays, beamed, strict=True)
    ]
    found = [frame for frame in framed if frame] or [frame for frame in bays if frame]
    if not found:
        raise NoLayout(f"no two columns of story {story.label} stand in a frame along {plan.direction}")
    return found


def _bays(frame: Sequence[StoryColumn], axis: int, height: float) -> list[Bay]:
    """The open bays between neighbours, or else the frame's whole width, as across a wall."""
    bays = [(left, right) for left, right in pairwise(frame) if left.wall is None or left.wall != right.wall]
    wide = [
        (left, right)
        for left, right in [*bays, (frame[0], frame[-1])]
        if right.top[axis] - left.top[axis] > NARROW * height
    ]
    return wide[:-1] or wide
