"""The encoding of CSV files, which do not state one. XML and JSON parsers take bytes."""

import codecs
import json
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

WINDOWS_1252 = "cp1252"

# UTF-8 for European letters and punctuation, or for any two letters in a row. In Windows-1252 these
# read as "Ã©" and the like. One other letter proves nothing, since "ß“" is valid UTF-8 too.
UTF8_LETTERS = re.compile(
    rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x89][\x80-\xbf]|\xef\xbb\xbf"
    rb"|[\xce\xcf][\x80-\xbf]|[\xc4\xc5][\x80-\xbf](?:(?=[a-z])|(?<=[a-z]..))"
    rb"|(?:[\xc4-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}){2}"
)

# Given any other code page, charset-normalizer turns the "ñ", "µ" or "€" of some Western sheets
# into other letters. Latin-1 stands for Windows-1252, of which Python refuses five bytes.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "latin_1"]
_WIDE_ENCODINGS = ["utf_16", "utf_32", "utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]


def _as_windows(error: Any) -> tuple[str, int]:
    """Reads a byte as Windows does, even those five. SimaPro's exports have them."""
    byte = error.object[error.start : error.start + 1]
    return byte.decode(WINDOWS_1252, "ignore") or chr(byte[0]), error.start + 1


codecs.register_error("as_windows", _as_windows)


def preview(head: bytes) -> str:
    """Returns the start of a file as text that is good enough to tell its format, and no more."""
    return head.decode(json.detect_encoding(head), "replace").lstrip("\ufeff")


def encoding_of(data: bytes) -> str | None:
    """Returns the encoding of CSV text, or None if it is damaged UTF-16 or UTF-32."""
    from charset_normalizer import from_bytes  # Slow to import.

    # Rows of numbers and separators look like noise, so no threshold applies. Valid UTF-8 always
    # wins, since the ranking alone garbles the "€" of some short sheets.
    candidates = _WIDE_ENCODINGS if b"\0" in data[:4] else _ENCODINGS
    matches = from_bytes(
        data, cp_isolation=candidates, threshold=math.inf, preemptive_behaviour=False
    )
    best = min(
        (match.encoding for match in matches), key=lambda name: name != "utf_8", default=None
    )
    return WINDOWS_1252 if best == "latin_1" else best


def decode(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    """Decodes a stream. Raises UnicodeError where it is not in the encoding."""
    errors = "as_windows" if encoding == WINDOWS_1252 else "strict"
    return codecs.iterdecode(chunks, encoding, errors)
