"""OpenSees's Tcl language, on Python's own Tcl with the commands sent to OpenSeesPy."""
