"""One JSON object, which keeps track of what has not been read."""

import json
from collections.abc import Mapping
from typing import Any, TypeVar

import msgspec

from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError

Json = dict[str, Any]
T = TypeVar("T")

# Schema version 1 on the left. Files mix the two, whatever version they declare.
_RENAMED = {
    "avoidedProduct": "isAvoidedProduct",
    "copyright": "isCopyrightProtected",
    "doi": "url",
    "infrastructureFlow": "isInfrastructureFlow",
    "infrastructureProcess": "isInfrastructureProcess",
    "input": "isInput",
    "inputParameter": "isInputParameter",
    "pedigreeUncertainty": "dqEntry",
    "quantitativeReference": "isQuantitativeReference",
    "referenceExchange": "refExchange",
    "referenceFlowProperty": "isRefFlowProperty",
    "referenceProcess": "refProcess",
    "referenceUnit": "isRefUnit",
    "referenceUnitName": "refUnit",
}
_SYNTAX = ("@type", "@context")


def load(file: File) -> Json:
    data = file.read()
    try:
        try:
            content = msgspec.json.decode(data)
        except (msgspec.DecodeError, UnicodeError):
            content = _parse_leniently(data)
    except UnicodeDecodeError as error:
        raise UnreadableError(
            "bad_encoding",
            f"The file is not valid UTF-8, UTF-16 or UTF-32, as JSON must be (byte {error.start}).",
            "Save it as UTF-8, or export it again.",
        ) from error
    except (ValueError, RecursionError) as error:
        reason = error if isinstance(error, ValueError) else "it is nested too deeply"
        raise _malformed(str(reason) if data.strip() else "it is empty") from error
    if not isinstance(content, dict):
        raise _malformed("it holds no object")
    return content


def _parse_leniently(data: bytes) -> Any:
    """Parses what msgspec does not: UTF-16, a mark, NaN and raw control characters."""
    content = json.loads(data, strict=False, parse_constant=str)
    # Half a surrogate pair could be neither stored nor shown.
    mended = json.dumps(content, ensure_ascii=False).encode(errors="replace")
    return json.loads(mended, parse_constant=str)


def _malformed(reason: str) -> UnreadableError:
    return UnreadableError(
        "malformed_json", f"The file is not valid JSON ({reason}).", "Export or download it again."
    )


def as_text(value: object) -> str:
    return value if isinstance(value, str) else msgspec.json.encode(value).decode()


class Entity:
    """An object whose keys go as they are read. A value of the wrong kind stays for `rest`."""

    def __init__(self, content: Json, log: ProblemLog) -> None:
        self.content = content
        self.log = log
        self._unread = {
            _RENAMED.get(key, key): value
            for key, value in content.items()
            if value is not None and value != "" and key not in _SYNTAX
        }
        self._parts: dict[str, Entity] = {}

    def __bool__(self) -> bool:
        return bool(self.content)

    def peek(self, key: str) -> Any:
        return self._unread.get(key)

    def take(self, key: str) -> Any:
        return self._unread.pop(key, None)

    def discard(self, *keys: str) -> None:
        for key in keys:
            self._unread.pop(key, None)

    def keep(self, key: str, value: object) -> None:
        if value:
            self._unread[key] = value

    def text(self, key: str) -> str:
        value = self._unread.pop(key, None)
        return "" if value is None else as_text(value).strip()

    def texts(self, key: str, separator: str = ",") -> tuple[str, ...]:
        value = self._unread.pop(key, [])
        parts = value if isinstance(value, list) else as_text(value).split(separator)
        return tuple(filter(None, (as_text(part).strip() for part in parts if part is not None)))

    def number(self, key: str) -> float | None:
        value = self._unread.get(key)
        if value is None:
            return None
        return self._read(key, value if type(value) is float else values.number(as_text(value)))

    def integer(self, key: str) -> int | None:
        return self._read(key, values.integer(as_text(self.peek(key))))

    def flag(self, key: str) -> bool | None:
        value = self._unread.get(key)
        if value is None:
            return None
        return self._read(key, value if type(value) is bool else values.flag(as_text(value)))

    def date(self, key: str) -> str:
        return self._read(key, values.date(as_text(self.peek(key)))) or ""

    def coded(self, key: str, codes: Mapping[str, T]) -> T | None:
        return self._read(key, codes.get(as_text(self.peek(key)).strip().upper()))

    def internal_id(self) -> str:
        """Takes what identifies an exchange, in a process or in a reference to it."""
        return self.text("internalId").removesuffix(".0") or self.text("@id")

    def ref(self, key: str) -> "Entity":
        """Takes an object that only points to another, so that none of it ends up in `rest`."""
        value = self._unread.get(key)
        content = self._read(key, value if isinstance(value, dict) else None)
        return Entity(content or {}, self.log)

    def part(self, key: str) -> "Entity":
        """Returns an object whose unread keys count as this one's."""
        if key not in self._parts:
            self._parts[key] = self.ref(key)
        return self._parts[key]

    def each(self, key: str) -> list["Entity"]:
        value = self._unread.pop(key, [])
        items = value if isinstance(value, list) else [value]
        if not all(isinstance(item, dict) for item in items):
            raise UnreadableError(
                "malformed_json",
                f'"{key}" is not a list of objects.',
                "Correct it, or export the dataset again.",
            )
        return [Entity(item, self.log) for item in items]

    def rest(self, prefix: str = "") -> tuple[Extra, ...]:
        """Returns all that has not been read. Lists and objects stay whole, as JSON."""
        unread = {key: value for key, value in self._unread.items() if value not in ([], {})}
        extras = [Extra(prefix + key, as_text(value)) for key, value in unread.items()]
        for key, part in self._parts.items():
            extras += part.rest(f"{prefix}{key}/")
        return tuple(extras)

    def _read(self, key: str, value: T | None) -> T | None:
        if value is not None:
            del self._unread[key]
        elif key in self._unread:
            self.log.count("unreadable_value", f'{key} "{as_text(self._unread[key])[:40]}"')
        return value
