"""Grouping things that are connected, or close."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")
Pair = tuple[int, int]


def roots(items: Iterable[int], pairs: Iterable[Pair]) -> dict[int, int]:
    """For each item, the lowest item that the pairs connect it to."""
    parent = {item: item for item in items}

    def root(item: int) -> int:
        while parent[item] != item:
            parent[item] = parent[parent[item]]
            item = parent[item]
        return item

    for first, second in pairs:
        low, high = sorted((root(first), root(second)))
        parent[high] = low
    return {item: root(item) for item in parent}


def members(root: dict[int, int]) -> dict[int, list[int]]:
    """The items under each root."""
    groups = defaultdict(list)
    for item in sorted(root):
        groups[root[item]].append(item)
    return dict(groups)


def neighbours(pairs: Iterable[Pair]) -> defaultdict[int, set[int]]:
    beside = defaultdict(set)
    for first, second in pairs:
        beside[first].add(second)
        beside[second].add(first)
    return beside


def spans(pairs: Iterable[Pair], posts: set[int]) -> list[set[int]]:
    """The connected pieces of a graph that is cut at its posts, each with the posts that it touches."""
    pairs = list(pairs)
    inner = {item for pair in pairs for item in pair} - posts
    root = roots(inner, (pair for pair in pairs if inner.issuperset(pair)))
    pieces: dict[int, set[int]] = defaultdict(set)
    for pair in pairs:
        for item in inner.intersection(pair):
            pieces[root[item]].update(pair)
    return [*pieces.values(), *(set(pair) for pair in pairs if posts.issuperset(pair))]


def clusters(items: Iterable[Item], value: Callable[[Item], float], gap: float) -> list[list[Item]]:
    """The items in rising order of value, split wherever it jumps by more than the gap."""
    groups: list[list[Item]] = []
    for item in sorted(items, key=value):
        if not groups or value(item) - value(groups[-1][-1]) > gap:
            groups.append([])
        groups[-1].append(item)
    return groups
