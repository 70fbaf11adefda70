"""The labels by which agencies tell a vertical component from a horizontal one."""

import re
from collections.abc import Sequence

# A seismic network's channel is a band, an instrument and a direction, and perhaps a location: HNZ00.
_CHANNEL = "[bhe][ghln]"
_SURELY_VERTICAL = (
    rf"dwn|u-?d\d?|vrt|vert|vertical[ei]?|vertikal[ei]?|{_CHANNEL}z(?:\d\d)?|上下|[竖豎垂鉛][向直]"
)
VERTICAL = rf"{_SURELY_VERTICAL}|up|down"
# These mean vertical only where a component's label is expected.
_TERSE_VERTICAL = r"[vz]\d?|u|ver|dn"
_SPELT_OUT = r"up[ /-]?down|u[/_]d|upwards?|downwards?|[a-z][ghln]z|d[üu][sş]ey|dikey|вертикальная"
HORIZONTAL = (
    rf"\d{{1,3}}(?: ?deg)?|[ns]\d\d?[ew]|(?:n-?s|e-?w|h|l|t|hor)\d?|[nsewxy]|f[np]|{_CHANNEL}[ne12](?:\d\d)?"
    r"|north|south|east|west|long|trans?|horizontal|longitudinal|transverse|radial|南北|[東东]西"
)
COMPONENT = (
    r"cmp|[ck]omp(?:onente?|osante)?|orient(?:ation|aci[oó]n)?|direc[ct]i[oó]n|dir|chan(?:nel)?|[ck]anal"
    r"|richtung|stream|axis|成分|方向"
)
_STATED = re.compile(
    rf"(?<![a-z])(?:{COMPONENT})(?![a-z])(?:[ _](?:code|name|id|\d+ ?:))?[\s.:=,;\"'(\[+-]*([^\W\d_][\w-]*)"
)
_IN_WORDS = re.compile(
    rf"(?<![\w-])(?:(?:{VERTICAL}|up-down)\)?[ -](?:comp|acc|ground|direction|motion|record)|[vz][ -]comp)"
    rf"|\bacc[^,;:=]{{0,20}}[ (](?:{_SURELY_VERTICAL})(?![\w-])(?! array)"
    # A channel's whole name, and a sensor's angle from the horizontal, or from the vertical.
    rf"|[._]{_CHANNEL}z(?![a-z])"
    r"|\b(?:(?:sensor|channel|comp\w*) dip\W+90|dip\W+-90|cmpinc\W+(?:180|0))(?:\.0*)?(?![.\d])"
)
_WORD = re.compile(r"(?i)[unes]-[dsw](?![a-z])|[^\W_]+")
_BEFORE_A_LABEL = re.compile(r"(?i)^(?:acc(?:el)?|a)(?=(?:[vz]|ud|up|vert[a-z]*)(?![a-z]))")
_BESIDE_A_LABEL = re.compile(rf"a|acc[a-z]*|ground|{COMPONENT}|g|gal|[cm]?m|in|s|s[2²]|sec2?|\d")


def is_vertical(label: str) -> bool | None:
    """What a component's label says, or None if it is no known label."""
    label = label.lower().strip(" -+.\"'")
    if re.fullmatch(rf"{VERTICAL}|{_TERSE_VERTICAL}|{_SPELT_OUT}", label):
        return True
    return False if re.fullmatch(HORIZONTAL, label) else None


def vertical_in_heading(heading: str, *, alone: bool) -> bool:
    """As in "Acc (UD)", "accZ" or "U(+)". Over a column `alone`, u is the ground, and V2 a format."""
    heading = _BEFORE_A_LABEL.sub(r"\g<0> ", heading).lower()
    if re.search("horizontal|array", heading):
        return False
    name = re.split(r"[(\[]", heading)[0]
    if re.search(rf"(?<![a-z])(?:{VERTICAL}|z|acc[a-z]*[ _-]*v)(?![a-z])", name):
        return True
    words = [word for word in _WORD.findall(heading) if not _BESIDE_A_LABEL.fullmatch(word)]
    if len(words) == 1:
        return bool(is_vertical(words[0])) and not (alone and re.fullmatch(r"u|v\d", words[0]))
    return any(re.fullmatch(_SURELY_VERTICAL, word) for word in words)


def components_in_text(lines: Sequence[str], count: int) -> list[str] | None:
    """The labels of `count` series in their order, as in "sequence: U(+); N(+); E(+)", or one to a line."""
    each = [[word for word in _WORD.findall(line[:400]) if _is_direction(word)] for line in lines]
    # A lone s is a unit, and a lone t the time.
    sure = [[word for word in found if word.lower() not in ("s", "s2", "t")] for found in each]
    numbered = [
        found[0]
        for line, found in zip(lines, sure, strict=True)
        if len(found) == 1 and re.match(rf"(?i)\W*(?:col(?:umn)?|ch|{COMPONENT})\W*\d", line)
    ]
    for labels in (*reversed(sure), *reversed(each), numbered):
        if (
            len({label.lower() for label in labels}) == len(labels) == count
            and sum(map(bool, map(is_vertical, labels))) == 1
        ):
            return labels
    return None


def _is_direction(word: str) -> bool:
    """An azimuth has three digits; a shorter number counts columns."""
    return is_vertical(word) is not None and not re.fullmatch(r"\d\d?|3[7-9]\d|[4-9]\d\d", word)


def vertical_in_text(lines: list[str]) -> bool | None:
    """What lines in lower case say of their one component, as in "orientation: up"."""
    stated = {is_vertical(label) for line in lines for label in _STATED.findall(line)} - {None}
    if stated:
        return stated.pop() if len(stated) == 1 else None
    said = any(_IN_WORDS.search(line) or re.fullmatch(rf"\W*(?:{VERTICAL})\W*", line) for line in lines)
    other = any(re.search(rf"horizontal|[._]{_CHANNEL}[ne12](?![a-z])", line) for line in lines)
    return True if said and not other else None


def vertical_rows(heading: str, cells: Sequence[str]) -> list[bool]:
    """For a column of a list of records: whether each cell marks its record as vertical."""
    if re.fullmatch(rf"(?:is.)?(?:{_SURELY_VERTICAL})\??", heading.lower()):
        return [cell.lower() in ("yes", "y", "true", "1", "x") for cell in cells]
    said = [is_vertical(cell) for cell in cells]
    # A V may be a site's class or a version, unless the heading or the other cells show what it is.
    of_components = re.search(rf"(?<![a-z])(?:{COMPONENT})(?![a-z])", heading.lower()) or (
        False in said and all(known is not None or not cell for known, cell in zip(said, cells, strict=True))
    )
    return [
        bool(known and (of_components or re.fullmatch(VERTICAL, cell.lower())))
        for known, cell in zip(said, cells, strict=True)
    ]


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
