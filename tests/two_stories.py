"""One two-story building, written as a script in any units, with either axis up, in either language."""

import json

import numpy as np

from fsopensees import Motion

UNITS = {"kN-m": (1.0, 1.0), "N-mm": (1e3, 1e3), "kip-in": (1 / 4.4482216152605, 1 / 0.0254)}
_TIME = 0.01 * np.arange(300)
SAMPLES = 2.5 * np.sin(np.pi * _TIME / 3) * (np.sin(13 * _TIME) + 0.5 * np.sin(31 * _TIME))  # m/s²


def tables(units="kN-m", **model):
    """A study that leaves the layout open. One damper may be lost."""
    force, length = UNITS[units]
    return {
        "model": {"units": units, **model},
        "records": {"files": [Motion.from_array(SAMPLES, dt=0.01, units="m/s2")], "direction": "x"},
        "drifts": {"limit_ratio": 0.004},
        "dampers": {"c_max": 2e4 * force / length},
        "failures": [{"count": 1, "remaining": 0.0}],
    }


def space_frame(units, up):
    """One bay each way, with rigid floors whose mass is off the centre."""
    force, length = UNITS[units]
    mass, modulus = 60 * force / length, 3e7 * force / length**2
    section = (0.2 * length**2, modulus, modulus / 2.4, 2e-3 * length**4, *[2e-3 * length**4] * 2)

    def ordered(x, across, height):
        return (x, height, across) if up == "y" else (x, across, height)

    made = [("model", "basic", "-ndm", 3, "-ndf", 6)]
    made += [("geomTransf", "Linear", 1, 1.0, 0.0, 0.0), ("geomTransf", "Linear", 2, *ordered(0.0, 0.0, 1.0))]
    for floor, height in enumerate((0.0, 4.0, 7.0)):
        corners = [10 * floor + k for k in (1, 2, 3, 4)]
        for node, plan in zip(corners, ((0, 0), (6, 0), (6, 5), (0, 5)), strict=True):
            made.append(("node", node, *(length * x for x in ordered(*plan, height))))
        if not floor:
            made += [("fix", node, *[1] * 6) for node in corners]
            continue
        for node, beside in zip(corners, corners[1:] + corners[:1], strict=True):
            made.append(("element", "elasticBeamColumn", node, node - 10, node, *section, 1))
            made.append(("element", "elasticBeamColumn", 100 + node, node, beside, *section, 2))
        master = 10 * floor
        made += [
            ("node", master, *(length * x for x in ordered(3, 3, height))),
            ("fix", master, *ordered(0, 0, 1), *ordered(1, 1, 0)),
            ("mass", master, *ordered(mass, mass, 0.0), *ordered(0.0, 0.0, 5 * mass * length**2)),
            ("rigidDiaphragm", 1 + "xyz".index(up), master, *corners),
        ]
    return made


def plane_frame(column_area=0.2):
    """In kN and m. Node 21 is on floor 2 and column line 1."""
    made = [("model", "basic", "-ndm", 2, "-ndf", 3), ("geomTransf", "Linear", 1)]
    for floor, height in enumerate((0.0, 4.0, 7.0)):
        left, right = 10 * floor + 1, 10 * floor + 2
        made += [("node", left, 0.0, height), ("node", right, 6.0, height)]
        for node in (left, right):
            if floor:
                made.append(("mass", node, 15.0, 0.0, 0.0))
                made.append(
                    ("element", "elasticBeamColumn", node, node - 10, node, column_area, 3e7, 2e-3, 1)
                )
            else:
                made.append(("fix", node, 1, 1, 1))
        if floor:
            made.append(("element", "elasticBeamColumn", 100 + floor, left, right, 0.2, 3e7, 2e-3, 1))
    return made


def text(commands, suffix=".py"):
    """A command is a tuple, or a line to be written as it is."""

    def line(command):
        if isinstance(command, str):
            return command
        name, *args = command
        return " ".join(map(str, command)) if suffix == ".tcl" else f"ops.{name}({json.dumps(args)[1:-1]})"

    start = "wipe" if suffix == ".tcl" else "import openseespy.opensees as ops; ops.wipe()"
    return "\n".join([start, *map(line, commands), ""])


def script(folder, commands, suffix=".py"):
    path = folder / f"model{suffix}"
    path.write_text(text(commands, suffix), encoding="utf-8")
    return path
