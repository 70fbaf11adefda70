"""What is far too short to be a story: a layer of isolators, a post on a roof, or a misreading.

Each function takes `under`: for each deck that stands on columns, the lower and upper joint of each.
"""

from fsopensees.layout import nodal
from fsopensees.layout.graph import Pair
from fsopensees.layout.parts import NoLayout
from fsopensees.layout.skeleton import Skeleton

SHORT = 0.25  # of the usual story's height: less than this is a detail, not a story
SOFT = 5  # how many times the largest drift ratio of the stories marks a short layer as isolators

Under = dict[int, list[Pair]]


def isolating(skeleton: Skeleton, under: Under) -> Under:
    """The short layers that carry stories, and are made of bearings or slide as bearings do."""
    rise = {pair: _rise(skeleton, pair) for pairs in under.values() for pair in pairs}
    least = SHORT * _usual([max(map(rise.__getitem__, pairs)) for pairs in under.values()])
    steepest = max([0.0, *(_slip(skeleton, pair) / rise[pair] for pair in rise if rise[pair] >= least)])
    feet = {low for low, _ in rise}

    def isolates(pair: Pair) -> bool:
        soft = _slip(skeleton, pair) > SOFT * steepest * rise[pair]
        return rise[pair] < least and (soft or skeleton.below[pair[1]].kind == "spring")

    return {
        index: pairs
        for index, pairs in under.items()
        if all(map(isolates, pairs)) and any(high in feet for _, high in pairs)
    }


def without_stubs(skeleton: Skeleton, under: Under) -> Under:
    """Drop short posts on a roof. Any other very short story of a frame that can drift is a misreading."""
    rise = {pair: _rise(skeleton, pair) for pairs in under.values() for pair in pairs}
    framed = [max(map(rise.__getitem__, pairs)) for pairs in under.values() if len(pairs) > 1]
    if not framed:
        return under
    usual, feet = _usual(framed), {low for low, _ in rise}
    kept = {}
    for index, pairs in under.items():
        short = [pair for pair in pairs if rise[pair] < SHORT * usual and _slip(skeleton, pair) != 0]
        if len(short) == len(pairs) == 1 and pairs[0][1] not in feet:
            continue
        for low, high in short:
            if len(short) == len(pairs) or not skeleton.is_base(low):
                raise NoLayout(
                    f"nodes {low} and {high} seem to be on two floors only {rise[low, high]:g} apart, "
                    f"where most stories are {usual:g} high"
                )
        kept[index] = pairs
    return kept


def _usual(heights: list[float]) -> float:
    """Each story counts by its height, so that many slivers cannot pass for the usual story."""
    return min(h for h in heights if sum(other for other in heights if other <= h) >= sum(heights) / 2)


def _rise(skeleton: Skeleton, pair: Pair) -> float:
    return skeleton.height(pair[1]) - skeleton.height(pair[0])


def _slip(skeleton: Skeleton, pair: Pair) -> float:
    """The largest sideways motion between two joints, with that of any spring on the ground."""
    low, high = (skeleton.joints.ports[joint][0] for joint in pair)
    if (support := skeleton.support(pair[0])) is not None:
        low = support
    return max((nodal.slip(skeleton.geometry, low, high, axis) for axis in skeleton.sideways), default=0.0)
