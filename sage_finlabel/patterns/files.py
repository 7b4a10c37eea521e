"""Turns the bytes of a text file into text, whichever editor saved it."""

from __future__ import annotations

import codecs
import sys
from contextlib import nullcontext
from os import PathLike

from sage_finlabel.errors import InvalidInputError
from sage_finlabel.runtime.limits import enforce

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252. A damaged character becomes U+FFFD, which no pattern holds."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    even, odd = data[::2].count(0), data[1::2].count(0)
    if 4 * max(even, odd) > len(data):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def read_file(path: str | PathLike[str], most: int) -> str:
    """Return the text of a file of at most ``most`` bytes. The path ``-`` is standard input."""
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            data = b""
            while len(data) <= most and (block := file.read(max(1 << 16, len(data)))):
                data += block
    except OSError as error:
        raise InvalidInputError(f"cannot read {path}: {error.strerror}") from None
    enforce(len(data), most, f"the number of bytes in {path}")
    return decode(data)
