"""From a file's bytes to text whose lines end in a line feed."""

import codecs
import stat
from pathlib import Path

from fsopensees.errors import InputError

MAX_BYTES = 10_000_000

# The UTF-32 marks come first because the little-endian one begins like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WIDE = {"utf-32-le": "x000", "utf-32-be": "000x", "utf-16-le": "x0x0", "utf-16-be": "0x0x"}
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive; save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as CSV or plain text",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"%PDF-": "a PDF; give the data as plain text",
    b"{\\rtf": "rich text; save it as plain text",
}
_CONTROLS = tuple(map(chr, (*range(0x09), *range(0x0E, 0x1A))))


def read_text(path: str | Path, max_bytes: int = MAX_BYTES) -> str:
    """A file's text, whatever its encoding and line ends. Split it at "\\n" to number its lines."""
    return decode(read_bytes(path, max_bytes), str(path))


def read_bytes(path: str | Path, max_bytes: int = MAX_BYTES) -> bytes:
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder; name a file in it")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: this is a pipe or a device; save its contents to a file")
        if status.st_size > max_bytes:
            raise InputError(
                f"{path}: its {status.st_size:,} bytes are over the limit of {max_bytes:,}; "
                "check that it is the right file"
            )
        return Path(path).read_bytes()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be opened ({error.strerror}); check its permissions, or close it elsewhere"
        ) from None


def decode(data: bytes, where: str) -> str:
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{where}: this is {kind}")
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _narrow(data.removeprefix(codecs.BOM_UTF8))
    except UnicodeDecodeError:
        raise InputError(f"{where}: this is binary or damaged {encoding} text; save it as UTF-8") from None
    # Old tools pad the last block with NUL or ^Z, and joined files keep their marks in the middle.
    text = text.rstrip("\x00\x1a").replace("\x1a", "").replace("\ufeff", "")
    if any(control in text for control in _CONTROLS):  # far quicker than a pattern
        raise InputError(f"{where}: this is a binary file; save it as plain text or CSV")
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, from the mark or else from where the zero bytes of Latin letters fall."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\x00").ljust(4, b" ")
    zeros = "".join("0" if 2 * head[i::4].count(0) > len(head[i::4]) else "x" for i in range(4))
    return next((encoding for encoding, pattern in _WIDE.items() if pattern == zeros), None)


def _narrow(data: bytes) -> str:
    """A file does not name its code page. All agree on digits, so a wrong one can only garble a name."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")
