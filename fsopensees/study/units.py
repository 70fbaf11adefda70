"""The model's units: a force and a length, with time in seconds."""

from dataclasses import dataclass

GRAVITY = 9.80665

_NEWTONS = {
    "N": 1.0, "kN": 1e3, "MN": 1e6, "kgf": GRAVITY, "tonf": 1e3 * GRAVITY,
    "lbf": 4.4482216152605, "kip": 4448.2216152605,
}  # fmt: skip
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_ALIASES = {"lb": "lbf", "kips": "kip", "tf": "tonf", "inch": "in"}


@dataclass(frozen=True)
class Units:
    force: str
    length: str

    @classmethod
    def parse(cls, text: str) -> "Units":
        """Read `kN-m` and the like, in any letter case."""
        known = {name.lower(): name for name in [*_NEWTONS, *_METRES]} | _ALIASES
        words = [known.get(word.strip(), "") for word in text.lower().split("-")]
        if len(words) != 2 or words[0] not in _NEWTONS or words[1] not in _METRES:
            raise ValueError(
                f'"{text}" is not a force and a length such as "kN-m"; forces are '
                f"{', '.join(_NEWTONS)} and lengths are {', '.join(_METRES)}"
            )
        return cls(*words)

    def __str__(self) -> str:
        return f"{self.force}-{self.length}"

    @property
    def metres(self) -> float:
        """Metres in one unit of length."""
        return _METRES[self.length]

    def factor(self, to: "Units", *, force: float = 0, length: float = 0) -> float:
        """What turns a value in force^`force` × length^`length` from these units into `to`."""
        return (_NEWTONS[self.force] / _NEWTONS[to.force]) ** force * (self.metres / to.metres) ** length

    def coefficient_in(self, c: float, alpha: float, to: "Units") -> float:
        """The coefficient of the same damper in other units."""
        return c * self.factor(to, force=1, length=-alpha)

    @property
    def gravity(self) -> float:
        return GRAVITY / self.metres

    @property
    def mass(self) -> str:
        return {"kN-m": "t", "N-mm": "t", "N-m": "kg"}.get(str(self), f"{self.force}·s²/{self.length}")

    def coefficient(self, alpha: float | None = 1.0) -> str:
        """The unit of a damper's coefficient, or of those of several exponents."""
        if alpha is None:
            return f"{self.force}·(s/{self.length})^α"
        if alpha == 1:
            return f"{self.force}·s/{self.length}"
        return f"{self.force}·(s/{self.length})^{alpha:g}"


EVERY_UNITS = tuple(Units(force, length) for force in _NEWTONS for length in _METRES)
MAKERS_UNITS = (Units("kN", "m"), Units("kN", "mm"), Units("kip", "in"))  # in which catalogues give C
