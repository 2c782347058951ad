"""The parts of an xlsx file, read as streams and within the limits on archives and XML."""

import io
import posixpath
from collections.abc import Iterator

from lxml import etree

from cradlegraph.graph_model import settings
from cradlegraph.loaders.archives.file import DAMAGE, MB, Budget
from cradlegraph.loaders.archives.zips import open_zip, zip_files
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.xml.document import Element

ZIP = b"PK\x03\x04"
# The container of .xls files, and of .xlsx files that have a password.
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def unsupported(kind: str) -> UnreadableError:
    return UnreadableError(
        "unsupported_workbook",
        f"The file is {kind}, which cannot be read.",
        "Save it as .xlsx with no password, or as CSV.",
    )


def damaged_workbook(reason: object) -> UnreadableError:
    return UnreadableError(
        "corrupt_workbook",
        f"The workbook is damaged or incomplete ({reason}).",
        "Open it in a spreadsheet program and save it again.",
    )


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        if data.startswith(COMPOUND):
            raise unsupported("an old Excel workbook (.xls) or has a password")
        try:
            parts = zip_files(open_zip(io.BytesIO(data)), name, Budget())
        except DAMAGE as error:
            raise damaged_workbook(error) from error
        self._name = name
        self._parts = {part.path.replace("\\", "/").lstrip("/").lower(): part for part in parts}
        self._bytes_in_memory = 0
        if "mimetype" in self._parts:
            raise unsupported("an OpenDocument file, such as .ods")
        if "xl/workbook.bin" in self._parts:
            raise unsupported("a binary Excel workbook (.xlsb)")

    def count_memory(self, size: int) -> None:
        """Counts what is brought into memory, which for a table is all of it."""
        self._bytes_in_memory += size
        settings.MAX_WORKBOOK_MB.check(self._bytes_in_memory / MB, f"The content of {self._name}")

    def relations(self, path: str) -> dict[str, tuple[str, str]]:
        """Returns the kind and path of each part that a part refers to, by the reference's id."""
        folder, name = posixpath.split(path)
        return {
            element.get("Id", ""): (
                element.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, element.get("Target", "")))[1:],
            )
            for element in self.elements(
                posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"
            )
        }

    def elements(self, path: str, *names: str) -> Iterator[Element]:
        """Yields the elements of those names. Each is valid until the next is asked for."""
        part = self._parts.get(path.lower())
        if part is None:
            raise damaged_workbook(f"it lacks {path}")
        self.count_memory(part.size)
        parser = etree.XMLPullParser(
            tag=[f"{{*}}{name}" for name in names], resolve_entities=False, no_network=True
        )
        try:
            for chunk in part.chunks():
                if b"<!DOCTYPE" in chunk[:4096].replace(b"\0", b""):
                    raise damaged_workbook(f"{path} has a DOCTYPE, which is never read")
                parser.feed(chunk)
                for _, element in parser.read_events():
                    yield element
                    element.clear()
                    if (parent := element.getparent()) is not None:
                        parent.remove(element)
            parser.close()
        except etree.XMLSyntaxError as error:
            raise damaged_workbook(f"{path}: {error.msg}") from error
