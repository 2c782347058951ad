"""The flow that a row names."""

from collections import defaultdict
from collections.abc import Iterable

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.compartments import (
    MEDIA,
    RESOURCE,
    canonical,
    stated_direction,
)
from cradlegraph.graph_model.records.reference.flow import Flow, cas_number, name_key
from cradlegraph.graph_model.records.reference.units import Unit
from cradlegraph.loaders.formats.spreadsheet.layout import RowType, row_type
from cradlegraph.loaders.formats.spreadsheet.rows import SheetRow
from cradlegraph.loaders.tables.cells import compartment_levels, is_date

Identity = tuple[str, ...]


def _flow_without_id(row: SheetRow, kind: RowType) -> Flow:
    name = row.name("flow")
    if kind.kind is not FlowKind.ELEMENTARY:
        return Flow("", name, kind.kind, "")
    path = compartment_levels(row.text("compartment"), row.text("subcompartment"))
    # Under "resource", a bare "water" is where it comes from.
    direction = stated_direction(path, complete=False) or kind.direction
    return Flow("", name, kind.kind, "", compartment=path, direction=direction)


def _identity(flow: Flow) -> Identity:
    place = canonical(flow.compartment, flow.direction)
    return (flow.kind, name_key(flow.name), flow.direction or "", *place)


class Flows:
    """A file's flows, one for each id. A row with no id takes that of its only namesake."""

    def __init__(self, rows: Iterable[SheetRow]) -> None:
        self._ids: dict[Identity, set[str]] = defaultdict(set)
        self._first: dict[str, tuple[Flow, str]] = {}
        self._cas: dict[str, tuple[str, str]] = {}
        self._flows: dict[tuple[str, ...], Flow] = {}
        for row in rows:
            flow_id = row.text("flow id")
            if flow_id and flow_id not in self._first and (kind := row_type(row.text("type"))):
                flow = _flow_without_id(row, kind)
                self._first[flow_id] = flow, row.place
                self._ids[_identity(flow)].add(flow_id)

    def of(self, row: SheetRow, kind: RowType, spelling: str, unit: Unit) -> Flow:
        cas = _cas(row)
        columns = ("type", "flow", "flow id", "compartment", "subcompartment")
        key = (*map(row.text, columns), cas, spelling)
        if key not in self._flows:
            _check_compartment(row, kind)
            flow = _flow_without_id(row, kind)
            derived = derived_id("spreadsheet", *_identity(flow))
            flow_id = self._id(row, flow) or derived
            self._check_cas(row, flow_id, cas)
            self._flows[key] = Flow(
                flow_id,
                flow.name,
                flow.kind,
                unit.reference,
                spelling,
                flow.compartment,
                flow.direction,
                cas,
                has_derived_id=flow_id == derived,
            )
        return self._flows[key]

    def _id(self, row: SheetRow, flow: Flow) -> str:
        if not (flow_id := row.text("flow id")):
            ids = self._ids[_identity(flow)]
            return min(ids) if len(ids) == 1 else ""
        first, place = self._first[flow_id]
        if _identity(first)[1:] != _identity(flow)[1:]:
            other = " in ".join(filter(None, (f'"{first.name}"', "/".join(first.compartment))))
            raise row.fault(
                "flow id",
                f"the id belongs to another flow, {other} ({place})",
                "Clear the id if this is a different flow, or make the rows agree.",
            )
        return flow_id

    def _check_cas(self, row: SheetRow, flow_id: str, cas: str) -> None:
        if cas and (first := self._cas.setdefault(flow_id, (cas, row.place)))[0] != cas:
            raise row.fault(
                "CAS",
                f"the same flow has the number {first[0]} elsewhere ({first[1]})",
                "Correct one of them, or give the flows different names.",
            )


def _cas(row: SheetRow) -> str:
    if is_date(row.cells.get("CAS", "")):
        raise row.fault(
            "CAS",
            f"{row.text('CAS')} is a date, which a spreadsheet may have made of a CAS number",
            "Format the column as text, and type the number again, like 7440-09-7.",
        )
    return cas_number(row.text("CAS"))


def _check_compartment(row: SheetRow, kind: RowType) -> None:
    place = canonical(compartment_levels(row.text("compartment")))
    if kind.kind is not FlowKind.ELEMENTARY and place and place[0] in (*MEDIA, RESOURCE):
        raise row.fault(
            "compartment",
            f'a row of type "{row.text("type")}" is no exchange with nature',
            "Change the type to emission or resource, or clear the compartment.",
        )
