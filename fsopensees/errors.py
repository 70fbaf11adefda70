"""The one family of errors that the package raises."""


class FsopenseesError(Exception):
    """Base of every error from this package. Its text says where, what, and what to do."""


class InputError(FsopenseesError):
    """A study, model, record, schedule or saved result cannot be used as it is."""


class AnalysisError(FsopenseesError):
    """The input was accepted, but an analysis could not be finished or trusted."""
