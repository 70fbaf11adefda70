"""Design dampers from inside your own OpenSeesPy script, and add them to its model."""

from pathlib import Path

import fsopensees  # first, since it lets OpenSeesPy load on any Linux machine

# isort: split
import openseespy.opensees as ops
from steel_frame import build

build()

result = fsopensees.design(
    model={"function": build, "units": "kN-m"},
    records=Path(__file__).resolve().parents[1] / "records/synthetic/synthetic-1.txt",
    drifts={"limit_ratio": 0.01},
    dampers={"c_max": 10_000},
    failures=[{"count": 1, "remaining": 0.0}],
)
print(result)
print(result.table("drifts"))
result.plot("drifts").savefig("drifts.png")
result.save("steel-design")

if result.passed:
    result.add_damping()
    tags = result.add_dampers()
    print(f"{len(tags)} dampers are now among the model's {len(ops.getEleTags())} elements.")
