"""Reads a backup line by line, and trusts none of it."""

import gzip
import hashlib
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import IO

import msgspec

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidDataError
from ..migrations import refuse_newer
from ..properties import Properties
from .file_format import (
    LEFT_OUT,
    SIGNATURE,
    Header,
    Manifest,
    Nodes,
    Relationships,
    SavedDatabase,
    is_safe,
    make_native,
)

_MB = 1_000_000
_LINE = msgspec.json.Decoder(Nodes | Relationships | Manifest)


class _Versioned(msgspec.Struct):
    """As much of a header as every version has."""

    version: int


@dataclass(frozen=True)
class CheckedBackup:
    """A backup that has been read to its end. `owners` are the databases that its nodes name."""

    file: IO[bytes]
    name: str
    header: Header
    manifest: Manifest
    owners: frozenset[str]

    def batches(self, renamed: Mapping[str, str]) -> Iterator[Nodes | Relationships]:
        """Reads and checks it again, as it may have changed. `renamed` maps database ids."""
        reader = _Reader(self.file, self.name, renamed)
        yield from reader.batches()
        if reader.manifest != self.manifest:
            raise reader.damaged("it changed while it was being restored")


def check_backup(file: IO[bytes], name: str) -> CheckedBackup:
    reader = _Reader(file, name, {})
    for _ in reader.batches():
        pass
    return CheckedBackup(file, name, reader.header, reader.manifest, frozenset(reader.owners))


class _Reader:
    header: Header
    manifest: Manifest

    def __init__(self, file: IO[bytes], name: str, renamed: Mapping[str, str]) -> None:
        self._file, self._name = file, name
        self._renamed = [(old.encode(), new.encode()) for old, new in renamed.items()]
        self.owners: set[str] = set()
        self._uids: set[str] = set()
        self._labels: Counter[str] = Counter()
        self._types: Counter[str] = Counter()
        self._databases: list[SavedDatabase] = []
        self._backgrounds: set[str] = set()

    def damaged(self, cause: str) -> InvalidDataError:
        return InvalidDataError(
            f"The backup {self._name} is damaged: {cause}. Nothing has been changed. "
            "Use another copy of it."
        )

    def batches(self) -> Iterator[Nodes | Relationships]:
        """Yields checked lines. Only a caller who gets to the end knows that the file is whole."""
        try:
            yield from self._batches()
        except EOFError as error:
            raise self.damaged("it is cut short") from error
        except (gzip.BadGzipFile, zlib.error) as error:
            raise self.damaged("it cannot be unpacked") from error
        except (ValueError, msgspec.DecodeError, RecursionError) as error:
            raise self.damaged(str(error)[:200]) from error

    def _batches(self) -> Iterator[Nodes | Relationships]:
        lines = self._lines()
        first = next(lines)
        refuse_newer(msgspec.json.decode(first, type=_Versioned).version, self._name)
        self.header = msgspec.json.decode(self._rename(first), type=Header)
        digest = hashlib.sha256(first)
        for text in lines:
            line = _LINE.decode(self._rename(text))
            if isinstance(line, Manifest):
                if line.sha256 != digest.hexdigest():
                    raise ValueError("its content does not match its checksum")
                if next(lines, None):
                    raise ValueError("something follows its manifest")
                self._check_whole(line)
                self.manifest = line
                return
            digest.update(text)
            if isinstance(line, Nodes):
                self._check_nodes(line)
            else:
                self._check_relationships(line)
            yield line
        raise EOFError

    def _lines(self) -> Iterator[bytes]:
        self._file.seek(0)
        is_packed = self._file.read(2) == b"\x1f\x8b"
        self._file.seek(0)
        longest, size = int(settings.MAX_BACKUP_LINE_MB.get() * _MB), 0
        with gzip.GzipFile(fileobj=self._file, mode="rb") as unpacked:
            if not is_packed or unpacked.read(len(SIGNATURE)) != SIGNATURE:
                raise InvalidDataError(
                    f"{self._name} is not a Cradlegraph backup. Give a file that `cradlegraph "
                    "backup` wrote, or load datasets with `cradlegraph import`."
                )
            unpacked.seek(0)
            while text := unpacked.readline(longest + 1):
                if len(text) > longest:
                    raise settings.MAX_BACKUP_LINE_MB.error(f"A line of {self._name}")
                size += len(text)
                settings.MAX_BACKUP_MB.check(size / _MB, f"The content of {self._name}")
                yield text

    def _rename(self, text: bytes) -> bytes:
        # A database id is long and random, so wherever one occurs, it is meant.
        for old, new in self._renamed:
            text = text.replace(old, new)
        return text

    def _check_nodes(self, line: Nodes) -> None:
        for label in line.labels:
            if not is_safe(label) or label in LEFT_OUT or line.labels.count(label) > 1:
                raise ValueError(f"a node may not have the label {label[:40]!r}")
            self._labels[label] += len(line.rows)
        for row in line.rows:
            make_native(row)
            uid, database = row.get("uid"), row.get("database")
            if not isinstance(uid, str) or uid == "format" or uid.startswith("lock/"):
                raise ValueError("a node has no usable uid")
            if uid in self._uids:
                raise ValueError(f"two nodes have the uid {uid[:40]!r}")
            self._uids.add(uid)
            if isinstance(database, str):
                self.owners.add(database)
            elif database is not None:
                raise ValueError(f"the node {uid[:40]!r} names no database")
            if "Database" in line.labels:
                self._note_database(row)
        settings.MAX_BACKUP_NODES.check(len(self._uids), f"The content of {self._name}")

    def _note_database(self, node: Properties) -> None:
        fields = {name: node.get(name) for name in SavedDatabase.__struct_fields__}
        database = msgspec.convert(fields, SavedDatabase)
        if node["uid"] != f"database/{database.name}":
            raise ValueError(f"the database {database.name[:40]!r} has another's uid")
        self._databases.append(database)
        self.owners.add(database.name)
        self._backgrounds.update(msgspec.convert(node.get("backgrounds", []), list[str]))

    def _check_relationships(self, line: Relationships) -> None:
        if not is_safe(line.type):
            raise ValueError(f"a relationship may not have the type {line.type[:40]!r}")
        self._types[line.type] += len(line.rows)
        for start, end, properties in line.rows:
            if start not in self._uids or end not in self._uids:
                raise ValueError(f"a relationship of the type {line.type} has a loose end")
            make_native(properties)

    def _check_whole(self, manifest: Manifest) -> None:
        counted = len(self._uids), dict(self._labels), dict(self._types)
        if counted != (manifest.nodes, manifest.labels, manifest.relationships):
            raise ValueError("it does not hold what its manifest counts")
        if sorted(self._databases, key=lambda database: database.name) != self.header.databases:
            raise ValueError("it does not hold the databases that its header lists")
        if missing := self._backgrounds - {database.name for database in self._databases}:
            raise ValueError(f"it lacks the background {min(missing)[:100]!r}")
