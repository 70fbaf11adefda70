"""A design that can be bought: the setback frame, with every option for buildable designs."""

from pathlib import Path

import fsopensees

ROOT = Path(__file__).resolve().parents[1]

drifts, locations = [], []
for story in range(1, 9):
    below, above = 100 * (story - 1), 100 * story
    west = 10 if story <= 4 else 30  # above the setback, frame 3 is the outer one
    # Each face: its first node, the node that its diagonal climbs to, and the direction that it resists.
    faces = {"W": (west + 2, west + 3, "y"), "E": (42, 43, "y"), "S": (31, 41, "x"), "N": (34, 44, "x")}
    for face, (foot, head, direction) in faces.items():
        name = f"{face}{story}"
        drifts.append({"name": name, "nodes": [below + foot, above + foot], "direction": direction})
        location = {"name": name, "nodes": [below + foot, above + head]}
        if name == "W1":
            location |= {"cost": 1.5, "c_max": 12_000}  # the entrance, where work is dear and room is short
        if name == "E2":
            location |= {"fixed": 8_000}  # installed already
        if story <= 6 and name not in ("W6", "E6", "E5", "E1", "N1", "N4"):  # bays that must stay open
            locations.append(location)

result = fsopensees.design(
    model={"script": ROOT / "models/frames.py", "function": "setback", "units": "kN-m"},
    records={
        "files": ROOT / "records/synthetic/synthetic-[1-4].txt",
        "direction": ["x", "y"],
        "pairs": [["synthetic-1", "synthetic-2"], ["synthetic-3", "synthetic-4"]],
    },
    drifts={"limit": 0.03, "over_records": "mean", "list": drifts},
    accelerations={"limit_g": 1.3, "list": [{"name": "roof", "node": 844}]},
    dampers={
        "list": locations,
        "devices": 2,
        "catalogue": [1_000, 2_000, 3_000, 4_000, 6_000, 8_000, 12_000],
        "sizes": 3,
        "brace_stiffness": 600_000,
        "property_factors": [0.85, 1.2],
        "force_limit": 1_750,
        "margin": 1.3,
    },
    failures=[{"count": 1, "remaining": 0.0}],
    progress=True,
)
print(result)
result.save("buildable-design")
