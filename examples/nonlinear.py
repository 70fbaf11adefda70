"""Dampers with a velocity exponent of 0.5 in a steel frame that yields."""

from pathlib import Path

import fsopensees

HERE = Path(__file__).resolve().parent

result = fsopensees.design(
    model={
        "script": HERE / "steel_frame.py",
        "function": "build_yielding",
        "units": "kN-m",
        "yielding": True,
    },
    records=HERE.parent / "records/synthetic/synthetic-1.txt",
    drifts={"limit_ratio": 0.012},
    dampers={"c_max": 10_000, "alpha": 0.5, "brace_stiffness": 150_000},
    failures=[{"count": 1, "remaining": 0.0}],
    progress=True,
)
print(result)
result.save("nonlinear-design")
