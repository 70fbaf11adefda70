"""What a design must meet. Private."""

from fsopensees.criteria.criteria import Criteria, read_criteria

__all__ = ["Criteria", "read_criteria"]
