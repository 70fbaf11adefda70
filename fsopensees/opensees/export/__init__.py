"""A design as files that add its dampers to an OpenSees model, in Python and in Tcl."""

from fsopensees.opensees.export.damper import Damper
from fsopensees.opensees.export.python import python_export
from fsopensees.opensees.export.recognising import adds_the_same
from fsopensees.opensees.export.tcl import tcl_export

__all__ = ["Damper", "adds_the_same", "python_export", "tcl_export"]
