"""Telling a comma between numbers from a comma inside one."""

import re

from fsopensees.errors import InputError

# The underscore is made illegal because float() would read "1_0" as ten.
_SPELLINGS = str.maketrans({"\u2212": "-", "d": "e", "D": "e", "E": "e", "_": "?", "|": ";", "'": '"'})
_INNER_COMMA = re.compile(r"\d,\d")
_QUOTED_COMMA = re.compile(r'"[-+]?\d*,\d[\de+-]*"')
_OTHER_DELIMITER = re.compile(r";|\d[^\S\n]+[-+]?[\d.,]")
_NOT_WHOLE = re.compile(r"(?<![\d.e+-])(?:[-+]?0\d|-0,)|\de")
_NOT_THOUSANDS = re.compile(r"(?<!\d)(?:0|\d{4,})?,|,(?!\d{3}(?![\de]))")


def spaced(body: str, first_line: int) -> str:
    """Rows of numbers, rewritten with decimal points and nothing but white space between them."""
    body = body.translate(_SPELLINGS)
    if "," in body:
        body = re.sub(r"(?m)^[, \t]+$", "", body)
        if _QUOTED_COMMA.search(body):
            body = re.sub(r'("[^"\n]*")|,', lambda match: match[1] or ";", body)
        body = body.replace(",", "." if _is_decimal(body, first_line) else " ")
    return body.replace(";", " ").replace('"', " ")


def _is_decimal(body: str, first_line: int) -> bool:
    def doubt(position: int, cause: str) -> InputError:
        index = body.count("\n", 0, position)
        row = body.split("\n")[index].strip()[:60]
        return InputError(f'line {first_line + index}: "{row}" {cause}; save the numbers with decimal points')

    inner = _INNER_COMMA.search(body)
    if not inner:
        return "." not in body and bool(re.search(r"[ \t-],\d", body))
    delimited = _OTHER_DELIMITER.search(body)
    if "." in body:
        if delimited:
            raise doubt(inner.start(), "mixes commas with other separators and decimal points")
        return False
    not_whole = _NOT_WHOLE.search(body)
    if not delimited and re.search(r",[\de+-]*,|,[-+ ]", body):
        if not_whole and "e" not in not_whole[0]:
            raise doubt(not_whole.start(), "seems to use commas both as decimal marks and between columns")
        return False
    if not _NOT_THOUSANDS.search(body):
        raise doubt(inner.start(), "has commas that may mark decimals or thousands")
    if delimited or not_whole:
        return True
    raise doubt(inner.start(), "may be one number with a decimal comma, or two whole numbers")
