"""The terms that the optimiser, the engines and the verification share. Private."""

from fsopensees.problem.acting import Acting, Merged
from fsopensees.problem.analyser import Analyser, Histories, NotConverged, Receiver, Threshold, peaks_of
from fsopensees.problem.cases import Case, LevelLimits, Suite, Trial
from fsopensees.problem.demand import NOT_RUN, Demand, assess
from fsopensees.problem.design import Design, Equipment, Objective, WeightedDamping
from fsopensees.problem.responses import Response, each
from fsopensees.problem.statement import Problem, Solution, Subproblem

__all__ = [
    "NOT_RUN", "Acting", "Analyser", "Case", "Demand", "Design", "Equipment", "Histories", "LevelLimits",
    "Merged", "NotConverged", "Objective", "Problem", "Receiver", "Response", "Solution", "Subproblem",
    "Suite", "Threshold", "Trial", "WeightedDamping", "assess", "each", "peaks_of",
]  # fmt: skip
