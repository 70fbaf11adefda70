"""Fibres that a plane model cannot tell apart.

In a plane, a fibre's strain depends on its depth y alone. Scripts often divide a flange across its width
all the same, and OpenSees then does the same sums many times over. One fibre in each row is exact.
"""

from dataclasses import replace

from fsopensees.opensees.model import Arguments, Recipe


def with_whole_rows(model: Recipe) -> Recipe:
    commands, plane, uniaxial = [], False, False
    for name, args in model.commands:
        if name == "model":
            plane = "-ndm" in args[:-1] and args[args.index("-ndm") + 1] == 2
        elif name == "section":
            uniaxial = args[0] == "Fiber"
        commands.append((name, _whole_rows(args) if name == "patch" and plane and uniaxial else args))
    return replace(model, commands=tuple(commands))


def _whole_rows(patch: Arguments) -> Arguments:
    """Its kind, its material, its divisions from corner I to J and from J to K, and each corner's y and z."""
    if patch[0] == "rect" and len(patch) == 8:
        return *patch[:3], 1, *patch[4:]
    if patch[0] in ("quad", "quadr") and len(patch) == 12:
        (yi, yj, yk, yl), (zi, zj, zk, zl) = patch[4::2], patch[5::2]
        if (yi, yk, zi, zj) == (yj, yl, zl, zk):
            return *patch[:2], 1, *patch[3:]
        if (yi, yj, zi, zk) == (yl, yk, zj, zl):
            return *patch[:3], 1, *patch[4:]
    return patch
