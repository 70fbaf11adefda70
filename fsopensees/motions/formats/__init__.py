"""The formats of the strong-motion databases, each known by its header.

To add one, write a module here with a `recognises(lines)` and a `read(lines, options)`, and put it in
`FORMATS`. A format that is only to be named in a refusal goes in `unread.py`.
"""

from collections.abc import Callable

from fsopensees.motions.formats import cosmos, csmip, esm, geonet, knet, peer, smc, unread
from fsopensees.motions.reading import Options, Reading

# The first that recognises a file reads it. A corrected file quotes its raw one, so `unread` comes late.
FORMATS = (esm, knet, cosmos, csmip, geonet, smc, unread, peer)


def reader_of(lines: list[str]) -> Callable[[list[str], Options], Reading] | None:
    return next((module.read for module in FORMATS if module.recognises(lines)), None)
