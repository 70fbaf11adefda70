"""A maker's catalogue: a table of models, read into the building's units."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from fsopensees.errors import InputError
from fsopensees.study.coefficient_unit import units_of
from fsopensees.study.units import Units
from fsopensees.text import Row, read_table
from fsopensees.wording import listing

MAX_MODELS = 300
LEAST_ALPHA, MOST_ALPHA = 0.1, 2.0
_RANGE = 1e-12, 1e18  # of any real coefficient, force or stroke, in any units
_OPTIONAL = ("alpha", "force", "stroke", "price")
_HEADINGS = {
    "model": ("model_name", "model_no", "model_no.", "model_number"),
    "c": ("coefficient", "damping_coefficient", "damping_constant"),
    "alpha": ("α", "exponent", "velocity_exponent", "damping_exponent"),
    "force": ("rated_force", "max_force", "max._force", "maximum_force"),
    "stroke": ("stroke_±", "±_stroke", "stroke±", "±stroke", "stroke_+/", "rated_stroke", "max_stroke"),
    "price": ("unit_price", "cost"),
    "units": ("unit",),
}
# A heading with one of these words may hold a rating, which must not be dropped in silence.
_HINTS = {
    "alpha": "alpha|α|expon",
    "force": "force|load|capacity",
    "stroke": "stroke|travel|displacement",
    "price": "price|cost",
}
_CURRENCIES = "$€£¥₹₺₩₪"
_MONEY = re.compile(rf"([A-Z]{{0,3}}[{_CURRENCIES}]|[A-Z]{{3}}|(?i:euros?|dollars?))? ?(/? ?(each|pc|unit))?")


class Product(BaseModel):
    """One model. Its values are those of one device, in the building's units."""

    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)

    model: str
    c: float
    alpha: float
    force: float | None = None
    stroke: float | None = None  # to either side of the position at rest
    price: float | None = None


class Catalogue(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    products: tuple[Product, ...]
    notes: tuple[str, ...]
    columns: tuple[str, ...]  # those of the optional ones that it has


def read_catalogue(path: Path, units: Units, alpha: float) -> Catalogue:
    """`alpha` is that of a table which gives none."""
    also = {other: name for name, others in _HEADINGS.items() for other in others}
    rows = read_table(path, ("model", "c"), (*_OPTIONAL, "units"), also)
    if not 0 < len(rows) <= MAX_MODELS:
        raise InputError(f"{path}: it lists {len(rows):,} models; give 1 to {MAX_MODELS}, one in each row")
    given = tuple(name for name in _OPTIONAL if any(row.text(name) for row in rows))
    unread = [name for name in rows[0].columns if name not in _HEADINGS]
    for name, words in _HINTS.items():
        for heading in unread:
            if name not in given and re.search(words, heading):
                side = ", if it is the stroke to either side" * (name == "stroke")
                raise InputError(
                    f'{path}: the column "{heading}" is not one that is read. Call it "{name}"{side}, with '
                    "any unit in brackets after that, or remove it"
                )
    products, lines = [_product(row, given, units, alpha) for row in rows], dict[str, int]()
    for row, product in zip(rows, products, strict=True):
        if (first := lines.setdefault(product.model.casefold(), row.line)) != row.line:
            raise InputError(
                f'{path}, line {row.line}: the model "{product.model}" is in line {first} too; give each '
                "row a name of its own"
            )
    return Catalogue(products=tuple(products), notes=tuple(_notes(rows, given, unread, units)), columns=given)


def _product(row: Row, given: Sequence[str], units: Units, alpha: float) -> Product:
    where, name = f"{row.path}, line {row.line}", " ".join(row.text("model").split())
    if not name or any(unicodedata.category(letter) == "Cc" for letter in name):
        raise InputError(f"{where}: the model has no name; give it one, or put a row of units in brackets")
    if name.casefold().strip(":") in ("total", "totals", "sum", "average"):
        raise InputError(f'{where}: "{name}" is no model; remove that row')
    alpha = row.number("alpha") if "alpha" in given else alpha
    if not LEAST_ALPHA <= alpha <= MOST_ALPHA:
        raise InputError(
            f"{where}: alpha is {alpha:g}; give an exponent from {LEAST_ALPHA} to {MOST_ALPHA:g}"
        )
    if row.unit("alpha").strip("-–1 "):
        raise InputError(f'{where}: alpha is in "{row.unit("alpha")}", but it has no unit; remove that')

    def converted(column: str, factor: Callable[[str], float | None], example: str) -> float:
        """Where the heading and the row both state a unit, they must agree."""
        factors = {text: factor(text) for text in _stated(row, column)}
        for text, own in factors.items():
            if own is None:
                raise InputError(f'{where}: {column} is in "{text}", which is not a unit {example}')
        if len(set(factors.values())) > 1:
            raise InputError(f"{where}: {column} is in both {' and '.join(factors)}; keep one")
        value = row.number(column, signs="±" * (column == "stroke"))
        if not _RANGE[0] < value < _RANGE[1]:
            raise InputError(f"{where}: {column} is {value:g}; give a real device's, above 0")
        scale = next(iter(factors.values()), None) or 1.0
        return value if scale == 1 else float(f"{value * scale:.12g}")

    def of_c(text: str) -> float | None:
        return own.coefficient_in(1.0, alpha, units) if (own := units_of(text, alpha)) else None

    def of_force(text: str) -> float | None:
        return own.factor(units, force=1) if (own := _parsed(text, f"{text}-m")) else None

    def of_stroke(text: str) -> float | None:
        own = _parsed(text, "N-" + re.sub(r"±|\+/?-", "", text))
        return own.factor(units, length=1) if own else None

    any_exponent = f"{units.force}·(s/{units.length})^alpha"
    return Product(
        model=name,
        c=converted("c", of_c, f"for the exponent {alpha:g}; write it like {any_exponent}"),
        alpha=alpha,
        force=converted("force", of_force, "of force, such as kN or kip") if "force" in given else None,
        stroke=converted("stroke", of_stroke, "of length, such as mm or in") if "stroke" in given else None,
        price=_price(row, where) if "price" in given else None,
    )


def _stated(row: Row, column: str) -> list[str]:
    """A column `units` gives c's unit, or a force and a length for the whole row."""
    own = row.text("units")
    return [text for text in (row.unit(column), own if column == "c" or _parsed(own) else "") if text]


def _parsed(*texts: str) -> Units | None:
    for text in texts:
        with suppress(ValueError):
            return Units.parse(text)
    return None


def _price(row: Row, where: str) -> float:
    if not _MONEY.fullmatch(row.unit("price")):
        raise InputError(
            f'{where}: price is in "{row.unit("price")}", which is no plain currency; give the whole price '
            "of one device, in the currency of [prices]"
        )
    if not 0 <= (price := row.number("price", signs=_CURRENCIES)) < _RANGE[1]:
        raise InputError(f"{where}: price is {price:g}; give a real price, or 0")
    return price


def _notes(rows: Sequence[Row], given: Sequence[str], unread: list[str], units: Units) -> Iterator[str]:
    name = rows[0].path.name
    own = {"c": f"{units.force}, {units.length} and s", "force": units.force, "stroke": units.length}
    if bare := [
        f"{column} in {unit}"
        for column, unit in own.items()
        if column in {"c", *given} and not all(_stated(row, column) for row in rows)
    ]:
        yield f"Headings without a unit in {name} are taken in the model's units: {'; '.join(bare)}."
    if "stroke" in given:
        yield f"Each stroke in {name} is taken as that to either side of the position at rest."
    if absent := [column for column in ("force", "stroke") if column not in given]:
        yield f"{name} gives no rated {' or '.join(absent)}, so none is checked."
    if "price" not in given:
        yield f"{name} gives no prices, so a device costs only what any force classes under [prices] say."
    if unread:
        yield f"These columns of {name} are not read: {listing(unread, 8)}."
