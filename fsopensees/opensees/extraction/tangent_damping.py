"""Which elements are damped in proportion to a stiffness that falls as they yield.

OpenSees has no command that tells an element's Rayleigh factors, so the script's commands are followed.
"""

from collections.abc import Iterable, Mapping
from itertools import takewhile

from fsopensees.opensees.model import Arguments, Command, Element

# These take no Rayleigh damping unless their command says -doRayleigh.
_ONLY_IF_TOLD = ("zerolength", "truss", "twonodelink", "bearing", "slider", "singlefp", "rjwatson")


def tangent_damping(
    commands: Iterable[Command], elements: Mapping[int, Element], rayleigh: tuple[float, float] | None
) -> dict[int, float]:
    """Each element's factor on its current or committed stiffness. `rayleigh` replaces the script's own."""
    factors: dict[int, float] = {}
    damped: dict[int, bool] = {}
    for name, words in commands:
        if name == "element" and words[1:] and words[1] in elements:
            damped[words[1]], factors[words[1]] = _takes_rayleigh(elements[words[1]].kind, words), 0.0
        elif name == "rayleigh":
            factors = dict.fromkeys(factors, _on_tangent(words))
        elif name == "region" and "-rayleigh" in words:
            inside = _region(words, elements) & set(factors)
            factors |= dict.fromkeys(inside, _on_tangent(_after(words, "-rayleigh")))
    if rayleigh is not None:
        factors = dict.fromkeys(factors, rayleigh[1])
    return {tag: factors[tag] if damped.get(tag) else 0.0 for tag in elements}


def _on_tangent(factors: Arguments) -> float:
    """Of the factors on mass and on current, initial and committed stiffness."""
    return float(sum(factors[1:4:2]))


def _takes_rayleigh(kind: str, words: Arguments) -> bool:
    if "-doRayleigh" in words:
        return _after(words, "-doRayleigh")[:1] in ((), (1,))
    by_default = kind == "ZeroLengthSection" or not any(part in kind.lower() for part in _ONLY_IF_TOLD)
    return by_default and not kind.startswith("Joint")


def _region(words: Arguments, elements: Mapping[int, Element]) -> set[int]:
    """A region that is given by nodes holds the elements that lie wholly among them."""

    def listed(one: str, span: str) -> set[int]:
        ends = [int(tag) for tag in _after(words, span)] or [1, 0]
        return {*map(int, _after(words, one)), *range(min(ends), max(ends) + 1 if span in words else 0)}

    nodes = listed("-node", "-nodeRange")
    if nodes:
        return {tag for tag, element in elements.items() if nodes.issuperset(element.nodes)}
    return listed("-ele", "-eleRange") | listed("-eleOnly", "-eleOnlyRange")


def _after(words: Arguments, flag: str) -> Arguments:
    """The numbers that follow a flag."""
    rest = words[words.index(flag) + 1 :] if flag in words else ()
    return tuple(takewhile(lambda word: not isinstance(word, str), rest))
