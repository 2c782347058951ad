"""The two tables in which users overrule Cradlegraph: provider pins and flow mappings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from graph_model import settings
from graph_model.errors import CradlegraphError, InvalidDataError, NotFoundError
from loaders.tables import NumberColumn, Table, column_key, read_table

T = TypeVar("T")


@dataclass(frozen=True)
class PinRequest:
    """Each part is a key, an id or a name. An empty provider removes the pin."""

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


def _table(path: Path, is_header: Callable[[set[str]], bool], expected: str) -> Table:
    try:
        settings.MAX_ARCHIVE_MB.check(path.stat().st_size / 1e6, str(path))
        return read_table(path.read_bytes(), lambda keys: is_header(set(keys)))
    except OSError as error:
        raise NotFoundError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    except InvalidDataError as error:
        raise InvalidDataError(f"{path}: {error} It needs the columns {expected}.") from error


def _rows(table: Table, names: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    for row in table.rows:
        cells = dict(zip(table.columns, row.cells, strict=True))
        yield row.line, {name: cells.get(column_key(name), "") for name in names}


def on_line(path: Path, line: int, work: Callable[[], T]) -> T:
    """Runs the work, and says which line any fault comes from."""
    try:
        return work()
    except CradlegraphError as error:
        raise type(error)(f"Nothing was changed. {path}, line {line}: {error}") from error


def read_pins(path: Path) -> list[tuple[int, PinRequest]]:
    """Rows with no provider are passed over, so that a listing can be filled in bit by bit."""
    table = _table(path, lambda keys: {"flow", "provider"} <= keys, "flow and provider")
    rows = _rows(table, tuple(PinRequest.__dataclass_fields__))
    return [(line, PinRequest(**cells)) for line, cells in rows if cells["provider"]]


def read_mappings(path: Path) -> list[tuple[int, MappingRequest]]:
    table = _table(
        path,
        lambda keys: bool(keys & {"flowid", "name"} and keys & {"toflowid", "toname", "tocas"}),
        "flow_id or name, and to_flow_id, to_name or to_cas",
    )
    rows = list(_rows(table, tuple(MappingRequest.__dataclass_fields__)))
    numbers = NumberColumn((cells["conversion"] for _, cells in rows), table.delimiter)
    requests = []
    for line, cells in rows:
        text = cells.pop("conversion")
        conversion = on_line(path, line, partial(numbers.value, text)) if text else None
        requests.append((line, MappingRequest(**cells, conversion=conversion)))
    return requests
