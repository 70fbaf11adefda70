"""Linear dampers that fail during a record. Every moment follows from the intact history and one pulse."""
