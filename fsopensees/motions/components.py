"""The labels by which agencies tell a vertical component from a horizontal one."""

import re

# A seismic network's channel is a band, an instrument and a direction, and perhaps a location: HNZ00.
_SURELY_VERTICAL = r"dwn|u-?d\d?|vrt|vert|vertical[ei]?|vertikal|[bhe][ghln]z(?:\d\d)?"
VERTICAL = rf"{_SURELY_VERTICAL}|up|down"
# These mean vertical only where a component's label is expected.
_TERSE_VERTICAL = r"[vz]\d?|u|ver|dn"
HORIZONTAL = (
    r"\d{1,3}(?: ?deg)?|[ns]\d\d?[ew]|(?:n-?s|e-?w|h|l|t|hor)\d?|[nsewxy]|f[np]|[bhe][ghln][ne12](?:\d\d)?"
    r"|north|south|east|west|long|trans?|horizontal"
)
_STATED = re.compile(
    r"\b(?:comp(?:onente?)?|orientation|orientaci[oó]n|direction|dir|chan(?:nel)?|stream|axis)\b"
    r"(?: (?:code|name|\d+ ?:))?[\s.:=,;\"]*([a-z][\w-]*)"
)
_IN_WORDS = re.compile(rf"(?<![\w-])(?:{VERTICAL})\)?[ -](?:comp|acc|ground|direction|motion|record)")


def is_vertical(label: str) -> bool | None:
    """What a component's label says, or None if it is no known label."""
    label = label.lower().strip(" -+.\"'")
    if re.fullmatch(rf"{VERTICAL}|{_TERSE_VERTICAL}", label):
        return True
    return False if re.fullmatch(HORIZONTAL, label) else None


def vertical_in_text(lines: list[str]) -> bool | None:
    """What lines in lower case say of their one component, as in "orientation: up"."""
    stated = {is_vertical(label) for line in lines for label in _STATED.findall(line)} - {None}
    if stated:
        return stated.pop() if len(stated) == 1 else None
    said = any(_IN_WORDS.search(line) or re.fullmatch(rf"\W*(?:{VERTICAL})\W*", line) for line in lines)
    return True if said and not any("horizontal" in line for line in lines) else None


def vertical_in_name(name: str) -> bool:
    """Whether a file's name alone marks it as vertical: mill_UP.csv and MillUP.dat, but not setup.txt."""
    return bool(
        re.search(rf"(?i)(?<![a-z])(?:{_SURELY_VERTICAL})(?![a-z])(?![ _-]?array)", name)
        or re.search(r"(?i)(?<![a-z])(?<!scaled.)(?<!set.)(?<!back.)(?:up|down)(?:\.\w+)?$", name)
        or re.search(r"(?i)(?<![a-z])comp(?:onent)?[ _-]?[vz](?![a-z])", name)
        or re.search(r"(?<![A-Z])(?<![Ss]caled.)(?:UP|DWN|UD)(?![A-Za-z])", name)
        or re.search(r"(?:[a-z]Vert(?:ical)?|DWN)(?![a-z])", name)
    )


def vertical_among(name: str, others: set[str]) -> bool:
    """Whether a terse label, such as the V of mill_V.txt, stands where another file has a horizontal one.

    `others` holds the `blanked_labels` of the files beside it.
    """
    return not others.isdisjoint(_blanked(name, rf"{_TERSE_VERTICAL}|up|down|ud"))


def blanked_labels(name: str) -> set[str]:
    """A name with each label that may be a horizontal component's replaced by a star."""
    # A short number counts records, and is no azimuth.
    return _blanked(name, rf"(?!\d\d?(?!\d))(?:{HORIZONTAL})")


def _blanked(name: str, labels: str) -> set[str]:
    """A label ends a word. It starts one, or follows a station's code in capitals, as in CHY080V."""
    found = set()
    for match in re.finditer(rf"(?=((?i:{labels}))(?![A-Za-z\d]))", name):
        before, label = name[: match.start()], match[1]
        if not before[-1:].isalpha() or not label[0].islower():
            found.add(f"{before.rstrip('-_ ')}*{name[match.end(1) :]}".lower())
    return found
