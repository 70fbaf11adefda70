"""What the readers share: finding a header's fields, and choosing among a file's channels."""

import re

from fsopensees.errors import InputError
from fsopensees.motions.reading import Options

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
HEAD = 100  # lines


def find(lines: list[str], pattern: str) -> tuple[int, re.Match[str]] | None:
    """The number of the first header line that starts with the pattern, and the match."""
    compiled = re.compile(pattern, re.IGNORECASE)
    matches = ((number, compiled.match(line[:400])) for number, line in enumerate(lines[:HEAD], start=1))
    return next(((number, match) for number, match in matches if match), None)


def field(lines: list[str], name: str, value: str = NUMBER) -> tuple[int, str]:
    found = find(lines, rf"{re.escape(name)}\s*({value})")
    if not found:
        raise InputError(f'the header has no readable "{name}"; fetch the file again')
    return found[0], found[1][1].strip()


def above_zero(lines: list[str], name: str) -> float:
    line, text = field(lines, name)
    if not 0 < float(text) < 1e12:
        raise InputError(f'line {line}: "{name}" is {text}; fetch the file again')
    return float(text)


def stated_peak(lines: list[str], name: str) -> float | None:
    found = find(lines, rf"{re.escape(name)}\s*({NUMBER})")
    return abs(float(found[1][1])) if found else None


def sections(lines: list[str], first_line: str) -> list[range]:
    """The indices of the lines of each part of a file that repeats its header for every channel."""
    compiled = re.compile(first_line, re.IGNORECASE)
    starts = [i for i, line in enumerate(lines) if compiled.match(line[:400])]
    return [range(start, stop) for start, stop in zip(starts, [*starts[1:], len(lines)], strict=True)]


def one_channel(options: Options) -> None:
    if options.column not in (None, 1):
        raise InputError(f"column is {options.column}, but the file holds one channel; drop column")


def chosen_channel(form: str, names: list[str], options: Options) -> int:
    """The index of the channel that `column` picks."""
    number = options.column or (1 if len(names) == 1 else 0)
    if not 1 <= number <= len(names):
        listed = ", ".join(f"{i} ({name})" for i, name in enumerate(names, start=1))
        raise InputError(
            f"it is a {form} file, and its channels are {listed}; choose one of them with column, "
            "or list it in a records.csv once for each channel that you want"
        )
    return number - 1
