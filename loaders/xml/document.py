"""An XML file as a stream of the elements under its root, with no entities and no network."""

import codecs
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice
from typing import Literal

from lxml import etree

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.record import Extra
from ..archives.file import MB, File
from ..common.problem_log import UnreadableError
from ..common.text import UTF8_LETTERS

Element = etree._Element

_BLANKS = b" \t\r\n"
_STEP = 512
_DATASET_PARTS = {"metaInformation", "activityDescription", "flowData"}
_ENCODING_ERRORS = (
    etree.ErrorTypes.ERR_INVALID_ENCODING,
    etree.ErrorTypes.ERR_UNSUPPORTED_ENCODING,
)
# Control characters in ISO 8859, but "€", dashes and quotation marks in Windows's code pages.
_WINDOWS_BYTES = re.compile(rb"[\x80-\x9f]")


@dataclass(frozen=True)
class Opening:
    """How a document begins. Names are without their prefix."""

    root: str
    namespaces: tuple[str, ...]
    first_child: str
    encoding: str | None
    """What lxml will read it as. None if that does not even give the root element."""
    has_dtd_declarations: bool


def opening(head: bytes) -> Opening | None:
    """Returns how a file begins, or None if it is not XML. It need not be well-formed."""
    if not head.lstrip(b"\0\xef\xbb\xbf\xfe\xff" + _BLANKS).startswith(b"<"):
        return None
    # The files of one archive mostly share their first four tags, which are then parsed only once.
    start = _parse_opening(b">".join(head[:2048].split(b">", 4)[:-1]) + b">")
    return start if start and start.first_child and start.encoding else _parse_opening(head)


@lru_cache(maxsize=32)
def _parse_opening(head: bytes) -> Opening | None:
    # A file that lies about its encoding must still reach its reader, to be reported.
    for forced in (None, "utf-8", "utf-16le", "utf-16be"):
        parser = _lenient_parser("start", forced)
        if elements := list(islice(_elements(parser, head), 2)):
            break
    else:
        return None
    with suppress(etree.XMLSyntaxError):
        parser.close()  # Only then does lxml give the encoding.
    root = elements[0]
    info = root.getroottree().docinfo
    dtd = info.internalDTD
    return Opening(
        root=_name(root),
        namespaces=tuple(root.nsmap.values()),
        first_child=_name(elements[1]) if elements[1:] else "",
        encoding=None if forced else info.encoding,
        # lxml does not list the defaults of attributes.
        has_dtd_declarations=dtd is not None
        and bool(dtd.entities() or dtd.elements() or b"<!ATTLIST" in head.replace(b"\0", b"")),
    )


def first_text(content: bytes, name: str) -> str:
    """Returns the text of the first such element, parsing no further. Faults are passed over."""
    parser = _lenient_parser("end")
    return next((e.text or "" for e in _elements(parser, content) if _name(e) == name), "")


def _parsable_start(start: bytes) -> bytes:
    """Removes what lxml's stream parser refuses at a file's start. Line numbers stay the same."""
    start = start.removeprefix(codecs.BOM_UTF32_LE).removeprefix(codecs.BOM_UTF32_BE)
    rest = start.lstrip(codecs.BOM_UTF8 + _BLANKS)
    if len(rest) == len(start) or not rest.startswith(b"<?xml "):
        return start
    # Blank lines may not stand before the declaration, but they may inside it.
    mark = codecs.BOM_UTF8 if start.startswith(codecs.BOM_UTF8) else b""
    blanks = start[: -len(rest)].translate(None, codecs.BOM_UTF8)
    return mark + rest.replace(b" ", b" " + blanks, 1)


def _lenient_parser(
    event: Literal["start", "end"], encoding: str | None = None
) -> etree.XMLPullParser:
    return etree.XMLPullParser(
        (event,), encoding=encoding, recover=True, resolve_entities=False, remove_comments=True
    )


def _elements(parser: etree.XMLPullParser, content: bytes) -> Iterator[Element]:
    content = _parsable_start(content)
    with suppress(etree.XMLSyntaxError):
        for position in range(0, len(content), _STEP):
            parser.feed(content[position : position + _STEP])
            yield from (element for _, element in parser.read_events())
        parser.close()
    yield from (element for _, element in parser.read_events())


def _name(element: Element) -> str:
    # A prefix that is not declared stays in the tag.
    return str(element.tag).rpartition("}")[2].rpartition(":")[2]


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


class Document:
    """An XML file to stream. Raises UnreadableError if its DTD or its encoding rules that out."""

    def __init__(self, file: File) -> None:
        self._file = file
        if file.is_packed:
            deque(file.chunks(), maxlen=0)  # Tests the checksum before any of the entry is used.
        start = opening(file.head)
        if start is None:
            raise _malformed("it does not begin with an element")
        if start.has_dtd_declarations:
            raise UnreadableError(
                "xml_entities",
                "The file has a DOCTYPE with declarations of its own, such as entities. "
                "These are never read.",
                "Remove the DOCTYPE, and write out the text of any entity.",
            )
        if start.encoding is None:
            raise _bad_encoding("its first bytes are in another")
        if not start.encoding.upper().startswith("UTF"):
            _check_code_page(file, start.encoding)
        self._root_name = start.root

    def children(self) -> Iterator[Element]:
        """Yields each child of the root, which is valid until the next is asked for.

        Those before a syntax error still arrive.
        """
        is_too_deep = _depth_test(int(settings.MAX_XML_DEPTH.get()))
        subject = f"The XML of {self._file.name}"
        try:
            for element in self._parse():
                if is_too_deep(element):
                    raise settings.MAX_XML_DEPTH.error(subject)
                yield element
        except etree.XMLSyntaxError as error:
            if "Excessive depth" in error.msg:
                raise settings.MAX_XML_DEPTH.error(subject) from error
            if error.code in _ENCODING_ERRORS:
                raise _bad_encoding(error.msg.strip()) from error
            raise _malformed(error.msg) from error

    def _parse(self) -> Iterator[Element]:
        chunks = self._file.chunks()
        parser = etree.XMLPullParser(
            events=("start",),
            tag=f"{{*}}{self._root_name}",
            resolve_entities="internal",  # None can be declared, so any reference is an error.
            no_network=True,
            remove_comments=True,
            remove_pis=True,
        )
        root: Element | None = None
        bytes_read = bytes_in_memory = 0
        # The empty chunk stands for the end of the file.
        for chunk in chain([_parsable_start(next(chunks))], chunks, [b""]):
            bytes_in_memory += len(chunk)
            settings.MAX_DATASET_MB.check(bytes_in_memory / MB, f"One dataset of {self._file.name}")
            failure = None
            try:
                if chunk:
                    parser.feed(chunk)
                else:
                    parser.close()
            except etree.XMLSyntaxError as error:
                failure = error
            for _, element in parser.read_events():
                root = element if root is None else root
            if root is not None:
                # The last child may still be open.
                complete = max(len(root) - 1, 0) if chunk or failure else len(root)
                yield from root[:complete]
                if chunk and complete:
                    del root[:complete]
                    bytes_in_memory = 0
            if failure:
                raise failure
            bytes_read += len(chunk)
            self._file.report(bytes_read / max(self._file.size, 1))


def _check_code_page(file: File, declared: str) -> None:
    """Refuses the lies that a parser cannot notice, since any bytes are valid in a code page."""
    codec_name = declared
    with suppress(LookupError):
        codec_name = codecs.lookup(declared).name
    with suppress(UnicodeError):
        non_ascii = sum(not text.isascii() for text in codecs.iterdecode(file.chunks(), "utf-8"))
        if non_ascii:
            raise _bad_encoding(f"it declares {declared}, but is UTF-8")
    for chunk in file.chunks():
        if codec_name in ("iso8859-1", "iso8859-15", "cp1252") and UTF8_LETTERS.search(chunk):
            raise _bad_encoding(f"it declares {declared}, but is partly UTF-8")
        if codec_name.startswith("iso8859") and _WINDOWS_BYTES.search(chunk):
            raise _bad_encoding(f"it declares {declared}, but is in a Windows code page")


def _bad_encoding(reason: str) -> UnreadableError:
    return UnreadableError(
        "bad_encoding",
        f"The XML is not in its declared encoding, which by default is UTF-8 ({reason}).",
        'Save it as UTF-8 with encoding="UTF-8" in its first line, or name its true encoding '
        'there, such as "windows-1252".',
    )


@lru_cache(maxsize=1)
def _depth_test(limit: int) -> etree.XPath:
    """Returns a test of whether a child of the root nests too deep. libxml2 stops at 256 levels."""
    return etree.XPath(f"boolean(.{'/*' * (min(limit, 256) - 1)})")


def _malformed(reason: str) -> UnreadableError:
    return UnreadableError(
        "malformed_xml",
        f"The XML is broken or cut short ({reason.strip()}). "
        "The dataset at that point and any after it were not read.",
        "Correct it, or export or download the file again.",
    )


def root_extras(dataset: Element) -> tuple[Extra, ...]:
    """Returns the root's attributes, which each of its datasets keeps."""
    root = dataset.getparent()
    return tuple(
        Extra(f"../@{name}", value.strip())
        for name, value in (() if root is None else root.items())
        if value.strip() and "XMLSchema-instance}" not in name
    )


def stray_element(file: File, element: Element) -> Problem:
    """Reports an element beside the datasets. One that has a dataset's parts is a dataset lost."""
    is_lost = not _DATASET_PARTS.isdisjoint(map(local_name, element.iter()))
    return Problem(
        Severity.ERROR if is_lost else Severity.WARNING,
        "unknown_element",
        file.name,
        "",
        f"The element <{local_name(element)}> on line {element.sourceline} is no dataset of the "
        "file's format, and was passed over.",
        "If it holds a dataset, correct its name or move it to a file of its own.",
    )


def no_dataset() -> UnreadableError:
    return UnreadableError("no_dataset", "The file holds no dataset.", "Export it again.")
