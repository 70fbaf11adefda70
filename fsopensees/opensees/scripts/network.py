"""OpenSees's own commands that open a connection. None of them may run."""

from fsopensees.opensees.model import Arguments

_SEARCHES = ("searchPeerNGA", "peerNGAMotion")
_REMOTE_ELEMENTS = ("adapter", "actuator", "corotactuator", "actuatorcorot", "genericclient")


def refusal(name: str, args: Arguments) -> str | None:
    """Why the script cannot go on without the connection that this command would open."""
    if name in _SEARCHES:
        return f"{name} would use the network. Remove it; the design takes its records from the study."
    if name == "element" and _kind(args) in _REMOTE_ELEMENTS:
        return (
            f"the element {args[0]} would talk to another program over the network. "
            "Put an element of the same stiffness in its place."
        )
    if name == "database" and _kind(args) != "file":
        return 'this database may use the network. Remove it, or use the database "File".'
    return None


def downloads_series(args: Arguments) -> bool:
    return _kind(args).startswith("peer")


def sends_records(name: str, args: Arguments) -> bool:
    return name == "recorder" and any(isinstance(word, str) and word.lower() == "-tcp" for word in args)


def _kind(args: Arguments) -> str:
    return str(args[0]).lower() if args else ""
