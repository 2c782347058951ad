"""An XML file as a stream of the elements under its root, with no entities and no network."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

from lxml import etree

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders import decoding
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.problem_log import UnreadableError

Element = etree._Element

_MISCELLANY = r"(?:\s|<\?.*?\?>|<!--.*?-->)*+"
_DOCTYPE = r"<!DOCTYPE[^\[>]*+(?P<subset>\[.*?\]\s*)?>"
_PROLOG = rf"{_MISCELLANY}(?:{_DOCTYPE}{_MISCELLANY})?"
_NAME = r"<(?:[\w.-]+:)?([\w.-]+)"
_START = re.compile(rf"{_PROLOG}{_NAME}([^>]*+)(?:>{_MISCELLANY}{_NAME})?", re.DOTALL)
_PROLOG_BYTES = re.compile(rf"(?:\xef\xbb\xbf)*{_PROLOG}(?=<\w)".encode(), re.DOTALL)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_NAMESPACE = re.compile(r"""xmlns(?::[\w.-]+)?\s*=\s*["']([^"']*)""")


@dataclass(frozen=True)
class Opening:
    """How a document begins, which is enough to tell its format. Names are without prefix."""

    root: str
    namespaces: tuple[str, ...]
    first_child: str


@lru_cache(maxsize=1)
def opening(head: bytes) -> Opening | None:
    """None if the file is not XML. It need not be well-formed."""
    for part in (head[:2048], head):
        match = _START.match(decoding.preview(part))
        if match and (part is head or (match[4] and match.end() < len(match.string))):
            return Opening(match[2], tuple(_NAMESPACE.findall(match[3])), match[4] or "")
    return None


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


class Document:
    def __init__(self, file: File) -> None:
        self._file = file
        self.problems: list[Problem] = []
        self._encoding = self._detect_encoding()

    def children(self) -> Iterator[Element]:
        """Each is valid until the next is asked for. Those before a syntax error still arrive."""
        is_too_deep = _depth_test(int(settings.MAX_XML_DEPTH.get()))
        refusal = f"The XML of {self._file.name}"
        try:
            for element in self._parse():
                if is_too_deep(element):
                    raise settings.MAX_XML_DEPTH.refusal(refusal)
                yield element
        except etree.XMLSyntaxError as error:
            if "Excessive depth" in error.msg:
                raise settings.MAX_XML_DEPTH.refusal(refusal) from error
            raise _malformed(error.msg) from error
        except UnicodeError as error:
            raise _malformed(f"it is not valid {self._encoding}") from error

    def _detect_encoding(self) -> str:
        # This first pass also finds a damaged archive entry before any of it is believed.
        head = self._file.head
        is_utf8 = decoding.is_utf8(self._file.chunks())
        if known := decoding.wide_encoding(head) or (decoding.UTF_8 if is_utf8 else None):
            return known
        declared = _DECLARED.match(head)
        if declared and (legacy := decoding.legacy_encoding(declared[1].decode())):
            return legacy
        cause = "Some bytes are not UTF-8, and were read as Windows-1252."
        remedy = "If accented names look wrong, save the file as UTF-8."
        self.problems.append(
            Problem(Severity.WARNING, "guessed_encoding", self._file.name, "", cause, remedy)
        )
        return decoding.MIXED

    def _parse(self) -> Iterator[Element]:
        chunks = decoding.as_utf8(self._reported(), self._encoding)
        first = _without_prolog(next(chunks, b""))
        start = opening(self._file.head)
        parser = etree.XMLPullParser(
            events=("start",),
            tag=f"{{*}}{start.root if start else '*'}",
            encoding="utf-8",
            resolve_entities="internal",  # None can be declared, so any reference is an error.
            no_network=True,
            remove_comments=True,
            remove_pis=True,
            collect_ids=False,
        )
        root: Element | None = None
        held = 0
        for chunk in chain((first,), chunks, (None,)):
            held += len(chunk or b"")
            settings.MAX_DATASET_MB.check(held / 1e6, f"One dataset of {self._file.name}")
            failure = None
            try:
                if chunk is None:
                    parser.close()
                else:
                    parser.feed(chunk)
            except etree.XMLSyntaxError as error:
                failure = error
            for _, element in parser.read_events():
                root = element if root is None else root
            if root is not None:
                # The last child may still be open.
                complete = len(root) if chunk is None and not failure else max(len(root) - 1, 0)
                yield from root[:complete]
                if chunk is not None:
                    del root[:complete]
                    held = 0 if complete else held
            if failure:
                raise failure

    def _reported(self) -> Iterable[bytes]:
        done = 0
        for chunk in self._file.chunks():
            yield chunk
            done += len(chunk)
            self._file.report(done / max(self._file.size, 1))


def _without_prolog(start: bytes) -> bytes:
    """The parser sees no declaration and no DOCTYPE. Line numbers stay as they were."""
    prolog = _PROLOG_BYTES.match(start)
    if not prolog:
        raise _malformed("it does not begin with an element")
    if prolog["subset"]:
        raise UnreadableError(
            "xml_entities",
            "The file has a DOCTYPE with declarations of its own, such as entities. "
            "These are never read.",
            "Remove the DOCTYPE, and write out the text of any entity.",
        )
    return b"\n" * prolog[0].count(b"\n") + start[prolog.end() :]


@lru_cache(maxsize=1)
def _depth_test(limit: int) -> etree.XPath:
    """True of a child of the root that reaches too deep. libxml2 itself stops at 256 levels."""
    return etree.XPath(f"boolean(.{'/*' * (min(limit, 256) - 1)})")


def _malformed(reason: str) -> UnreadableError:
    return UnreadableError(
        "malformed_xml",
        f"The XML is broken or cut short ({reason.strip()}). "
        "The dataset at that point and any after it were not read.",
        "Correct it, or export or download the file again.",
    )


def root_extras(dataset: Element) -> tuple[Extra, ...]:
    """The root's attributes, which each of its datasets keeps."""
    root = dataset.getparent()
    return tuple(
        Extra(f"../@{name}", value.strip())
        for name, value in (() if root is None else root.items())
        if value.strip() and "XMLSchema-instance}" not in name
    )


def stray_element(file: File, element: Element) -> Problem:
    return Problem(
        Severity.WARNING,
        "unknown_element",
        file.name,
        "",
        f"The element <{local_name(element)}> on line {element.sourceline} is no dataset of the "
        "file's format, and was passed over.",
        "If it holds a dataset, correct its name or move it to a file of its own.",
    )


def no_dataset() -> UnreadableError:
    return UnreadableError("no_dataset", "The file holds no dataset.", "Export it again.")
