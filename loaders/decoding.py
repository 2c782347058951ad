"""Bytes to text. What the bytes show counts for more than what a file declares."""

import codecs
from collections.abc import Iterable, Iterator

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZERO_PATTERNS: dict[tuple[bool, ...], str] = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
UTF_8 = "utf-8"
# UTF-8 where the bytes allow it and Windows-1252 elsewhere, so that files edited in both survive.
MIXED = "mixed"

_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte)
    for byte in range(0x80, 0x100)
}


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte-order mark or the zeros of the first characters show it."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    return _ZERO_PATTERNS.get(tuple(byte == 0 for byte in head[:4]))


def preview(head: bytes) -> str:
    """The start of a file as text, good enough to tell its format."""
    return head.decode(wide_encoding(head) or UTF_8, "replace").lstrip("\ufeff")


def is_utf8(chunks: Iterable[bytes]) -> bool:
    """Reads to the end whatever the answer, so that an archive's checksum is always tested."""
    decoder = codecs.getincrementaldecoder(UTF_8)()
    valid = True
    for chunk in chunks:
        try:
            decoder.decode(chunk)
        except UnicodeDecodeError:
            valid = False
            decoder.reset()
    return valid


def legacy_encoding(declared: str) -> str | None:
    """The encoding of a file that is not UTF-8, if its declaration names a possible one."""
    try:
        name = codecs.lookup(declared).name
        is_ascii_superset = b"<?xml \\u0041".decode(name) == "<?xml \\u0041"
    except (LookupError, ValueError):
        return None
    if name in ("iso8859-1", "cp1252"):
        return MIXED
    return name if is_ascii_superset and not name.startswith(("utf", "ascii")) else None


def as_utf8(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    """Raises UnicodeError where the bytes are not in the encoding."""
    if encoding == UTF_8:
        yield from chunks
    elif encoding == MIXED:
        for text in codecs.iterdecode(chunks, UTF_8, "surrogateescape"):
            yield text.translate(_WINDOWS_1252).encode()
    else:
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
