"""Turning a Tcl command into the OpenSeesPy commands that do the same.

OpenSees has two parsers for many commands, one for Tcl and one for Python. `table` lists every known
difference between them, and the other modules hold its rewrites, by subject. The reference is the source of
OpenSees 3.8.
"""
