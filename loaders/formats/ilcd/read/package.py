"""The datasets of one archive or folder, found by their content."""

import re
from collections import defaultdict
from collections.abc import Iterable

from lxml import etree

from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.formats.ilcd.vocabulary import Kind, tidy_id
from cradlegraph.loaders.xml.document import Document, Element, first_text, no_dataset, opening
from cradlegraph.loaders.xml.node import Node

_KINDS = {kind.root.lower(): kind for kind in Kind}


def kind_of(file: File) -> Kind | None:
    start = opening(file.head)
    return _KINDS.get(start.root.lower()) if start else None


def parse(file: File, log: ProblemLog) -> Node:
    """The whole dataset. Nothing of a broken file is used, since it holds only one."""
    root = etree.Element("dataSet")
    sections: list[Element] = []
    for section in Document(file).children():
        if not sections and (parent := section.getparent()) is not None:
            root.attrib.update(dict(parent.items()))
        sections.append(section)
    if not sections:
        raise no_dataset()
    root.extend(sections)
    node = Node(root, log)
    node.discard("version", "locations")
    return node


def _version(file: File) -> tuple[int, ...]:
    try:
        return tuple(map(int, re.findall(r"\d{1,9}", first_text(file.read(), "dataSetVersion"))))
    except UnreadableError:
        return ()


class Package:
    def __init__(self, files: Iterable[File]) -> None:
        found: dict[tuple[Kind, str], list[File]] = defaultdict(list)
        for file in files:
            try:
                if kind := kind_of(file):
                    found[kind, tidy_id(first_text(file.head, "UUID"))].append(file)
            except UnreadableError:
                continue  # It is reported when its own turn comes.
            finally:
                file.forget_head()
        self._files = {key: versions[0] for key, versions in found.items() if key[1]}
        self._successors: dict[int, File] = {}
        for key, versions in found.items():
            if key[1] and len(versions) > 1:
                numbered = [(_version(file), file) for file in versions]
                latest, self._files[key] = max(numbered, key=lambda pair: pair[0])
                self._successors |= {
                    id(f): self._files[key] for v, f in numbered if () < v < latest
                }
        kinds = {kind for kind, _ in found}
        self.is_method_package = Kind.METHOD in kinds and Kind.PROCESS not in kinds

    def find(self, kind: Kind, dataset_id: str) -> File | None:
        """The latest version."""
        return self._files.get((kind, dataset_id))

    def successor(self, file: File) -> File | None:
        """The file with a later version of the same dataset."""
        return self._successors.get(id(file))
