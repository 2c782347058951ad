"""The two tables in which users overrule Cradlegraph: provider pins and flow mappings."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import CradlegraphError, InvalidDataError, NotFoundError
from .tables.reader import NamedRow, read_rows


@dataclass(frozen=True)
class PinRequest:
    """A pin whose parts are each a key, an id or a name. An empty provider removes the pin."""

    flow: str
    provider: str
    process: str = ""
    product: str = ""


@dataclass(frozen=True)
class MappingRequest:
    flow_id: str = ""
    name: str = ""
    compartment: str = ""
    method: str = ""
    to_flow_id: str = ""
    to_name: str = ""
    to_cas: str = ""
    to_compartment: str = ""
    to_unit: str = ""
    conversion: float | None = None


def _read_table(
    path: Path,
    request: type,
    required: Collection[str | tuple[str, ...]],
    numeric: Collection[str] = (),
) -> list[NamedRow]:
    try:
        settings.MAX_DATASET_MB.check(path.stat().st_size / 1e6, str(path))
        return read_rows(path.read_bytes(), [*request.__annotations__], required, numeric)
    except OSError as error:
        raise NotFoundError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    except InvalidDataError as error:
        raise InvalidDataError(f"{path}: {error}") from error


def _place(path: Path, row: NamedRow) -> str:
    return f"{path}, {row.place[0].lower()}{row.place[1:]}"


@contextmanager
def errors_at(place: str) -> Iterator[None]:
    """Adds the row of a table to the message of any error that is raised inside."""
    try:
        yield
    except CradlegraphError as error:
        if not place:
            raise
        raise type(error)(f"Nothing was changed. {place}: {error}") from error


def read_pins(path: Path) -> list[tuple[str, PinRequest]]:
    """Reads pins. Rows with no provider are skipped, so a listing can be filled in bit by bit."""
    rows = _read_table(path, PinRequest, ("flow", "provider"))
    return [(_place(path, row), PinRequest(**row.cells)) for row in rows if row.cells["provider"]]


def read_mappings(path: Path) -> list[tuple[str, MappingRequest]]:
    required = (("flow_id", "name"), ("to_flow_id", "to_name", "to_cas"))
    requests = []
    for row in _read_table(path, MappingRequest, required, ["conversion"]):
        texts = {name: cell for name, cell in row.cells.items() if name != "conversion"}
        request = MappingRequest(**texts, conversion=row.numbers.get("conversion"))
        requests.append((_place(path, row), request))
    return requests
