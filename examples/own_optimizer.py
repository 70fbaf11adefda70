"""Drive another optimiser with the engine's peaks and gradients: here SciPy's SLSQP, on two stories."""

from pathlib import Path

import numpy as np
from scipy.optimize import minimize

import fsopensees

STUDY = Path(__file__).resolve().parents[1] / "models/two-story.toml"
C_MAX = 3000.0

engine = fsopensees.inspect(STUDY)


def peaks(x):
    """Every drift's peak over its limit in every record, and the gradients by x = c / C_MAX."""
    ratios, gradients = zip(
        *(engine.peaks(C_MAX * x.clip(0), record) for record in engine.records), strict=True
    )
    return np.concatenate(ratios), C_MAX * np.vstack(gradients)


within_limits = {"type": "ineq", "fun": lambda x: 1 - peaks(x)[0], "jac": lambda x: -peaks(x)[1]}
found = minimize(
    np.sum, [0.5, 0.5], jac=np.ones_like, bounds=[(0, 1)] * 2, constraints=within_limits, method="SLSQP"
)

theirs = fsopensees.check(STUDY, dict(zip(engine.dampers, C_MAX * found.x, strict=True)))
ours = fsopensees.design(STUDY, validate=False)
print(f"SLSQP: {theirs.total_damping:.0f} kN s/m at a ratio of {theirs.max_ratio:.3f}")
print(f"fsopensees: {ours.total_damping:.0f} kN s/m at a ratio of {ours.max_ratio:.3f}")
