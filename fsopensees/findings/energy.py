"""The energy balance of a result's governing history, which is that of its `trace`."""

from fsopensees.findings.parts import Added, Part
from fsopensees.findings.review import Source

CLOSES = 0.02  # the largest gap that passes without a warning


class Energy(Part):
    """Each term at the `times`, for the motion relative to the ground and since gravity."""

    source: Source
    gap: float  # the largest difference between the input and the sum of the others, over the largest input
    times: tuple[float, ...]
    input: tuple[float, ...]
    dampers: tuple[float, ...]
    own_dampers: Added[tuple[float, ...]] = None  # the model's nonlinear ones; a linear one is inherent
    inherent: tuple[float, ...]
    yielding: Added[tuple[float, ...]] = None  # None for a frame that cannot yield
    kinetic: tuple[float, ...]
    elastic: tuple[float, ...]  # less the work of gravity, so it is negative in a frame that stays leaning

    @property
    def terms(self) -> dict[str, tuple[float, ...]]:
        """Where the input goes."""
        names = ("dampers", "own_dampers", "inherent", "yielding", "kinetic", "elastic")
        return {name: values for name in names if (values := getattr(self, name)) is not None}
