"""The engine for dampers of any exponent. Its equations are in docs/theory-nonlinear.md."""

from fsopensees.dynamics.nonlinear.engine import NonlinearEngine
from fsopensees.dynamics.nonlinear.substeps import FinePeaks

__all__ = ["FinePeaks", "NonlinearEngine"]
