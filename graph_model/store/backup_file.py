"""The layout of a backup, and its writer: gzipped lines of JSON.

A header comes first, then nodes, then relationships, and last the manifest.
"""

import gzip
import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from typing import IO, Annotated

import msgspec

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.store.backup_values import Value, portable
from cradlegraph.graph_model.store.properties import Properties

# What every version's file begins with, once unpacked.
SIGNATURE = b'{"kind":"cradlegraph-backup",'
# The graph's own format node is never replaced, and signing in again costs nothing.
LEFT_OUT = ("GraphFormat", "Session", "Throttle")
_NAME = re.compile(r"(?!Cradlegraph)[A-Za-z][A-Za-z0-9_]{0,99}")
_LINE_BYTES = 1_000_000

Node = tuple[list[str], Properties]
Relationship = tuple[str, str, str, Properties]  # the type, the uids of both ends, and properties


class _Line(msgspec.Struct, tag_field="kind", forbid_unknown_fields=True):
    pass


class SavedDatabase(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    revision: Annotated[int, msgspec.Meta(ge=1)]
    incarnation: Annotated[str, msgspec.Meta(pattern=r"\A[A-Za-z0-9_-]{16,64}\Z")]


class Header(_Line, tag="cradlegraph-backup"):
    version: Annotated[int, msgspec.Meta(ge=1)]
    created_at: str
    program: str
    databases: list[SavedDatabase]


class Nodes(_Line, tag="nodes"):
    labels: list[str]
    rows: list[dict[str, Value]]


class Relationships(_Line, tag="relationships"):
    type: str
    rows: list[tuple[str, str, dict[str, Value]]]


class Manifest(_Line, tag="manifest"):
    nodes: int
    labels: dict[str, int]
    relationships: dict[str, int]
    sha256: str  # of all the lines before this one


def is_safe(name: str) -> bool:
    """Whether a label or a relationship's type may stand in Cypher."""
    return bool(_NAME.fullmatch(name))


def write_backup(
    file: IO[bytes], header: Header, nodes: Iterable[Node], relationships: Iterable[Relationship]
) -> None:
    """Relationships with an end that is not among the nodes are left out."""
    digest = hashlib.sha256()
    uids: set[str] = set()
    labels: Counter[str] = Counter()
    types: Counter[str] = Counter()

    def node_rows() -> Iterable[tuple[tuple[str, ...], object]]:
        for all_labels, properties in nodes:
            own = tuple(sorted(set(all_labels) - {"Cradlegraph"}))
            uids.add(properties.get("uid", ""))
            labels.update(own)
            yield own, portable(properties)

    def relationship_rows() -> Iterable[tuple[tuple[str, ...], object]]:
        for name, start, end, properties in relationships:
            if start in uids and end in uids:
                types[name] += 1
                yield (name,), (start, end, portable(properties))

    with gzip.GzipFile("", "wb", 3, file, mtime=0) as packed:

        def put(line: object) -> None:
            text = msgspec.json.encode(line) + b"\n"
            digest.update(text)
            packed.write(text)

        put(header)
        for names, rows in _grouped(node_rows()):
            put({"kind": "nodes", "labels": names, "rows": rows})
        for names, rows in _grouped(relationship_rows()):
            put({"kind": "relationships", "type": names[0], "rows": rows})
        put(Manifest(len(uids), dict(labels), dict(types), digest.hexdigest()))


def _grouped(
    rows: Iterable[tuple[tuple[str, ...], object]],
) -> Iterable[tuple[tuple[str, ...], list[msgspec.Raw]]]:
    """Rows of the same names, as many together as make a batch for Neo4j."""
    groups: dict[tuple[str, ...], list[msgspec.Raw]] = {}
    sizes: Counter[tuple[str, ...]] = Counter()
    for names, row in rows:
        if names not in groups:
            if unsafe := [name for name in names if not is_safe(name)]:
                raise InvalidDataError(
                    f"The graph has the label or relationship type {unsafe[0]!r} on Cradlegraph's "
                    "nodes, which a restore would refuse. Remove or rename it with Cypher."
                )
            groups[names] = []
        text = msgspec.json.encode(row)
        groups[names].append(msgspec.Raw(text))
        sizes[names] += len(text)
        if sizes[names] >= _LINE_BYTES:
            del sizes[names]
            yield names, groups.pop(names)
    yield from groups.items()
