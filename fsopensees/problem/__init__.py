"""The terms that the optimiser, the engines and the validation share. Private."""

from fsopensees.problem.analyser import Analyser, Histories, Keep, Matter, NotConverged, among, peaks_of
from fsopensees.problem.cases import Case, LevelLimits, Merged, Suite, Trial
from fsopensees.problem.demand import NOT_RUN, Demand, assess
from fsopensees.problem.design import Design
from fsopensees.problem.objective import Objective, WeightedDamping
from fsopensees.problem.responses import Response, each
from fsopensees.problem.scaling import Scaled, Scales
from fsopensees.problem.solution import Solution, Subproblem
from fsopensees.problem.statement import Problem
from fsopensees.problem.variants import Varied

__all__ = [
    "NOT_RUN", "Analyser", "Case", "Demand", "Design", "Histories", "Keep", "LevelLimits", "Matter", "Merged",
    "NotConverged", "Objective", "Problem", "Response", "Scaled", "Scales", "Solution", "Subproblem", "Suite",
    "Trial", "Varied", "WeightedDamping", "among", "assess", "each", "peaks_of",
]  # fmt: skip
