"""The comment that opens both exported files."""

import textwrap
from collections.abc import Sequence

from fsopensees.opensees.export.damper import Damper

_LAW = (
    "Each damper acts along its axis with the force c sign(v) |v|^alpha. A location with c = 0 is empty. "
    "The brace is a spring in series, where there is one. No damper takes Rayleigh damping or resists "
    "rotation. Make one call each time the model is built; a second is refused."
)
_EXTRA_NODE = (
    "A linear damper on a brace adds one node between the two. If the model uses modalDamping, call "
    "eigen and modalDamping after adding the dampers, since OpenSees stops at a node without mode shapes."
)
_MODELS = "The maker's models. One damper stands for all the devices at its location."


def heading(dampers: Sequence[Damper], units: str, remark: str, usage: str, damping: str) -> str:
    """Comment lines in pure ASCII, which read the same in Python and in Tcl."""
    braced = any(damper.c and damper.alpha == 1 and damper.brace_stiffness for damper in dampers)
    ordered = [f"  {damper.name}: {damper.ordered}" for damper in dampers if damper.ordered]
    # Python would obey "coding:" in the first two lines, so those hold no text from outside.
    paragraphs = [
        ["Fluid viscous dampers for OpenSees, written by fsopensees."],
        _wrapped(remark),
        _wrapped(damping),
        _wrapped(f"Units: {units}, with time in seconds. {_LAW}"),
        _wrapped(_EXTRA_NODE if braced else ""),
        _wrapped("\n".join([_MODELS, *ordered] if ordered else [])),
        usage.splitlines(),
    ]
    # Tcl continues a comment that ends in a backslash. The bare "#" after each paragraph absorbs that.
    lines = [line for paragraph in paragraphs if paragraph for line in (*paragraph, "")]
    return "\n".join(f"# {line}".rstrip() for line in lines[:-1])


def on_damping(rayleigh: tuple[float, float] | None, function: str, sentence: str) -> str:
    """`sentence` says which inherent damping the design has."""
    if rayleigh is None:
        return f"The design uses the model's own inherent damping, so {function} does nothing."
    return (
        f"The design ASSUMES inherent damping that your script does not give the model. {sentence} Call "
        f"{function} after gravity and after any `rayleigh` of your own. Without it, the drifts "
        "will not be those of the design."
    )


def _wrapped(text: str) -> list[str]:
    plain = ("".join(x if " " <= x <= "~" else ascii(x)[1:-1] for x in line) for line in text.splitlines())
    return [part for line in plain for part in textwrap.wrap(line, 100)]
