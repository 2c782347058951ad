"""The datasets of one archive or folder, found by their content."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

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
    """Parses the whole dataset. Nothing of a broken file is used, since it holds only one."""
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
        versions: dict[tuple[Kind, str], list[File]] = defaultdict(list)
        for file in files:
            with suppress(UnreadableError):  # It is reported when its own turn comes.
                if kind := kind_of(file):
                    versions[kind, tidy_id(first_text(file.head, "UUID"))].append(file)
            file.forget_head()
        self._files = {key: same_id[0] for key, same_id in versions.items() if key[1]}
        self._successors: dict[int, File] = {}
        for key, same_id in versions.items():
            if key[1] and len(same_id) > 1:
                numbered = [(_version(file), file) for file in same_id]
                latest, self._files[key] = max(numbered, key=lambda pair: pair[0])
                for version, file in numbered:
                    if version and version < latest:
                        self._successors[id(file)] = self._files[key]
        kinds = {kind for kind, _ in versions}
        self.is_method_package = Kind.METHOD in kinds and Kind.PROCESS not in kinds

    def find(self, kind: Kind, dataset_id: str) -> File | None:
        """Returns the file with the dataset's latest version."""
        return self._files.get((kind, dataset_id))

    def successor(self, file: File) -> File | None:
        """Returns the file with a later version of the same dataset, if there is one."""
        return self._successors.get(id(file))
