"""The design as dampers.py."""

from collections.abc import Sequence

from fsopensees.opensees.export.damper import Damper, check, mark, spatial_axis
from fsopensees.opensees.export.heading import heading, on_damping

_USAGE = """\
Once the model is built, and after gravity:
    from dampers import add_dampers, add_damping, fail_dampers
    add_damping()                  # the inherent damping that the design assumed
    add_dampers()                  # the intact design
    add_dampers({"name": 0.5})     # or with one damper at half strength
    add_dampers(tangent=True)      # or so that plain Newton converges when alpha is not 1
Between two steps of a history:
    fail_dampers({"name": 0.0})    # that damper breaks; then wipeAnalysis, and define the analysis again"""

_IMPORTS = """\
import contextlib
import ctypes
import importlib.util
import io
import itertools
import math
import numbers
import pathlib
import sys

try:
    if "opensees.openseespy" in sys.modules and "openseespy.opensees" not in sys.modules:
        import opensees.openseespy as ops  # The model was built with xara, so that is where it lives.
    else:
        import openseespy.opensees as ops
except RuntimeError:  # Some Linux wheels do not find the BLAS library that they carry.
    wheel = importlib.util.find_spec("openseespylinux")
    if wheel is None:
        raise
    ctypes.CDLL(str(pathlib.Path(wheel.origin).parent / "lib" / "libblas.so.3"))
    import openseespy.opensees as ops
"""

_CODE = '''\
FIRST_TAG = 900_000_001  # of new elements, nodes and materials; tags in use are skipped
SUDDEN = 1e-6  # seconds; ViscousDamper overflows if its force has to fall faster than this
_links = {}  # name: (element, first node, present c, tangent), or None if add_dampers left it out


def add_damping():
    """Give the current model the inherent damping that the design assumed, unless that is its own."""
    if RAYLEIGH is not None:
        if not ops.getEleTags():  # OpenSees damps only the nodes and elements that exist
            raise ValueError("the model has no elements to damp; build the model first")
        ops.rayleigh(*RAYLEIGH, 0.0, 0.0)


def add_dampers(remaining=None, tangent=False):
    """Add the dampers to the current model and return {name: element tag}.

    `remaining` maps a location's name to a factor on its c. A factor of 0 leaves the damper out.
    `tangent` lets `algorithm Newton` converge with nonlinear dampers, which report no stiffness. It adds
    half the brace's stiffness to the tangent matrix, and no force. Call `eigen` before it, not after.
    """
    factors = _checked(remaining or {})
    _check_nodes()
    _check_first_call()
    _links.update(dict.fromkeys(DAMPERS))
    elements, nodes = _unused(ops.getEleTags()), _unused(ops.getNodeTags())
    materials = itertools.count(FIRST_TAG)
    for name, (i, j, axis, c, alpha, brace) in DAMPERS.items():
        c *= factors.get(name, 1.0)
        if c == 0:
            continue
        material = _dashpot(materials, c, alpha, brace, tangent)
        if alpha == 1 and brace:
            joint, spring = next(nodes), _material(materials, "Elastic", brace)
            _joint(joint, i, axis)
            # A zeroLength starts unstrained, however far gravity has moved its nodes.
            ops.element("zeroLength", next(elements), i, joint, "-mat", spring, *_along(axis))
            i = joint
        tag = next(elements)
        _quietly(ops.element, "twoNodeLink", tag, i, j, "-mat", material, *_along(axis))
        _links[name] = tag, i, c, tangent
    return {name: link[0] for name, link in _links.items() if link}


def fail_dampers(remaining):
    """Weaken or break dampers between two steps of a history. Those that are not named stay as they are.

    `remaining` maps a location's name to a factor on its nominal c, whatever factor it had before.
    Then call `wipeAnalysis` and define the analysis again: `-factorOnce` would keep the old dampers.
    A nonlinear damper may get a new element under its old tag, so remove any recorder of that element first.
    """
    wanted = {name: DAMPERS[name][3] * factor for name, factor in _checked(remaining).items()}
    present, materials = set(ops.getEleTags()), itertools.count(FIRST_TAG)
    for name, c in wanted.items():
        if link := _links.get(name):
            found = link[0] in present and list(ops.eleNodes(link[0])) == [link[1], DAMPERS[name][1]]
        else:
            found = name in _links and c == 0
        if not found:
            raise ValueError(f"damper {name!r} is not in the model; add it with this file's add_dampers")
    for name, c in wanted.items():
        if _links[name] and c != _links[name][2]:
            _change(name, c, materials)


def _change(name, c, materials):
    (tag, i, was, tangent), (_, j, axis, _, alpha, brace) = _links[name], DAMPERS[name]
    force = _force(tag)
    if alpha == 1 or (c and was and force / c <= (alpha * force / (brace * SUDDEN)) ** alpha):
        # Some builds pass over "C" in silence, where it is a ViscousDamper's.
        ops.setParameter("-val", c, "-ele", tag, "material", "1", "C" if alpha == 1 else "eta")
        if alpha == 1 and force and abs(_force(tag) / force - c / was) > 1e-6 * (1 + c / was):
            raise RuntimeError(f"damper {name!r}: this OpenSees ignores setParameter; use 3.5 or later")
        ops.domainChange()  # with most solvers, a step on the old matrix is then no longer wrong in silence
    else:  # ViscousDamper divides by c, and only a new one forgets the force in its brace.
        material = _dashpot(materials, c, alpha, brace, tangent)
        ops.remove("element", tag)
        _quietly(ops.element, "twoNodeLink", tag, i, j, "-mat", material, *_along(axis))
    _links[name] = tag, i, c, tangent


def _force(tag):
    return abs(ops.eleResponse(tag, "material", "1", "stress")[0])


def _dashpot(tags, c, alpha, brace, tangent):
    if alpha == 1 or c == 0:
        return _material(tags, "Viscous", c, 1.0)
    material = _material(tags, "ViscousDamper", brace, c, alpha)
    return _material(tags, "Penalty", material, brace / 2, "-noStress") if tangent else material


def _along(axis):
    across = (0.0, 0.0, 1.0) if axis[2] and abs(axis[2]) < 0.9 else (-axis[1], axis[0] + axis[2], 0.0)
    return "-dir", 1, "-orient", *axis, *across


def _checked(remaining):
    factors = {str(name): factor for name, factor in remaining.items()}
    for name, factor in factors.items():
        if name not in DAMPERS:
            raise ValueError(f"no location is named {name!r}; the names are {list(DAMPERS)}")
        if isinstance(factor, bool) or not isinstance(factor, numbers.Real) or not 0 <= factor < math.inf:
            raise ValueError(f"damper {name!r}: the factor is {factor!r}; give a number from 0 upward")
    return {name: float(factor) for name, factor in factors.items()}


def _check_nodes():
    present = set(ops.getNodeTags())
    for name, (i, j, axis, c, _, _) in DAMPERS.items():
        if c == 0:
            continue
        for node in (i, j):  # OpenSees crashes on each of these faults.
            if node not in present:
                raise ValueError(f"damper {name!r}: node {node} is not in the model; build the model first")
        ndm, ndf = len(ops.nodeCoord(i)), len(ops.nodeDisp(i))
        if len(ops.nodeDisp(j)) != ndf or ndf not in (ndm, ndm * (ndm + 1) // 2) or any(axis[ndm:]):
            raise ValueError(
                f"damper {name!r}: a link cannot join nodes {i} and {j} along {axis}; "
                "choose two nodes with the same, usual, degrees of freedom"
            )


def _check_first_call():
    """The mark outlives this module but not a wipe. Links that were removed may be added again."""
    try:
        _quietly(ops.uniaxialMaterial, "Elastic", MARK, 1.0)
    except RuntimeError:
        ends = {j for _, j, _, c, _, _ in DAMPERS.values() if c}
        for tag in ops.getEleTags():
            if tag >= FIRST_TAG and ops.eleNodes(tag)[-1] in ends:
                raise ValueError(
                    f"these dampers are in the model already, as element {tag} and on; "
                    "build the model again, or remove them first"
                ) from None


def _unused(taken):
    taken = set(taken)
    return (tag for tag in itertools.count(FIRST_TAG) if tag not in taken)


def _material(tags, kind, *values):
    """OpenSees cannot list its materials, but it refuses a tag that is in use."""
    for tag in itertools.islice(tags, 10_000):
        with contextlib.suppress(RuntimeError):
            _quietly(ops.uniaxialMaterial, kind, tag, *values)
            return tag
    raise RuntimeError(f"OpenSees refused the material {kind} {values}; try another FIRST_TAG")


def _joint(tag, beside, axis):
    """The node between a brace and its dashpot. One free direction is all that they need."""
    ndf = len(ops.nodeDisp(beside))
    free = max(range(3), key=lambda k: abs(axis[k]))
    ops.node(tag, *ops.nodeCoord(beside), "-ndf", ndf)
    ops.fix(tag, *[int(k != free) for k in range(ndf)])


def _quietly(command, *arguments):
    """OpenSees warns of every link that has an axis of its own. Its words are shown on failure only."""
    with contextlib.redirect_stderr(io.StringIO()) as said:
        try:
            command(*arguments)
        except ops.OpenSeesError as error:
            raise RuntimeError(f"OpenSees refused {arguments}: {said.getvalue()}") from error
'''


def python_export(
    dampers: Sequence[Damper],
    units: str,
    remark: str = "",
    rayleigh: tuple[float, float] | None = None,
    damping: str = "",
) -> str:
    """The text of a module whose `add_dampers`, `add_damping` and `fail_dampers` need openseespy alone.

    `rayleigh` holds the factors that the design assumed, if any, and `damping` a sentence on them.
    """
    check(dampers)
    table = ["# name: (node i, node j, axis, c, alpha, brace stiffness)", "DAMPERS = {"]
    table += [f"    {ascii(str(damper.name))}: {_row(damper)!r}," for damper in dampers]
    table += [
        "}",
        f"MARK = {mark(dampers)}  # the tag of an unused material that shows the dampers were added",
        f"RAYLEIGH = {rayleigh and tuple(map(float, rayleigh))!r}  # the factors on mass and on stiffness",
    ]
    opening = heading(dampers, units, remark, _USAGE, on_damping(rayleigh, "add_damping()", damping))
    return "\n".join([opening, "", _IMPORTS, *table, _CODE])


def _row(damper: Damper) -> tuple[object, ...]:
    """As plain numbers, since OpenSees refuses NumPy's."""
    brace = float(damper.brace_stiffness) if damper.brace_stiffness else None
    return *map(int, damper.nodes), spatial_axis(damper), float(damper.c), float(damper.alpha), brace
