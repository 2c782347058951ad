"""Composite processes, as product systems."""

from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import QuantitativeReference
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.contents import REFERENCE_FLOW, ProcessContents
from cradlegraph.loaders.exporting.collection import Collection, label_of
from ..entity import Json
from ..extension import attach, differences, with_fields
from .archive import Archive, compact, ref, restore_extras
from .exchanges import internal_ids
from .flows import FlowWriter
from .process import heading
from .shared import uncertainty_of

_REDEFINITION_KEYS: dict[str, type] = {
    "context/@type": str,
    "context/@id": str,
    "isProtected": bool,
}
_SYSTEM_KEYS: dict[str, type] = dict.fromkeys(("parameterSets", "analysisGroups"), list[Json])


def contents_of(process: Process) -> ProcessContents | None:
    """Returns the contents of a process that is nothing but its members."""
    is_system = process.type is ProcessType.COMPOSITE and not process.exchanges
    return process.description.technology.contents if is_system else None


@dataclass(frozen=True)
class _Member:
    ref: Json
    exchanges: dict[int, tuple[int, Flow]]  # the internal id and the flow, by position
    linked: int  # how many of its exchanges have a provider


class SystemWriter:
    def __init__(self, archive: Archive, collection: Collection, flows: FlowWriter) -> None:
        self._archive, self._collection, self._flows = archive, collection, flows
        self._members: dict[str, _Member] = {}

    def write_all(self, systems: list[tuple[Process, ProcessContents]]) -> None:
        referenced: set[tuple[str, int | None]] = set()
        for _, contents in systems:
            referenced.add((contents.reference_process, contents.reference_exchange))
            referenced |= {
                (link.destination_process, link.destination_exchange) for link in contents.flows
            }
        for process in self._collection.processes() if systems else ():
            numbered = enumerate(zip(internal_ids(process), process.exchanges, strict=True))
            exchanges = {
                n: (id, e.flow) for n, (id, e) in numbered if (process.id, n) in referenced
            }
            linked = sum(bool(exchange.provider_id) for exchange in process.exchanges)
            kind = "ProductSystem" if contents_of(process) else "Process"
            self._members[process.id] = _Member(
                ref(kind, process.id, process.name), exchanges, linked
            )
        for process, contents in systems:
            self._write(process, contents)

    def _draws_on_others(self, contents: ProcessContents) -> bool:
        members = (self._members[id] for id in contents.members if id in self._members)
        return sum(member.linked for member in members) > len(contents.flows)

    def _ref(self, id: str) -> Json:
        return self._members[id].ref if id in self._members else ref("Process", id)

    def _exchange(self, id: str, position: int | None) -> tuple[int, Flow] | None:
        member = self._members.get(id)
        return member.exchanges.get(position) if member and position is not None else None

    def _write(self, process: Process, contents: ProcessContents) -> None:
        label = label_of(process)
        content, read_back = heading(process)
        native, extras = restore_extras(process.extras, _SYSTEM_KEYS)
        links = [
            {
                "provider": self._ref(link.source_process),
                "flow": self._flows.write(exchange[1]).ref,
                "process": self._ref(link.destination_process),
                "exchange": {"internalId": exchange[0]},
            }
            for link in contents.flows
            if (exchange := self._exchange(link.destination_process, link.destination_exchange))
        ]
        if len(links) < len(contents.flows) or set(contents.members) - self._members.keys():
            what = "A product system lacks members that are not exported. Export them with it."
            self._archive.losses.add(what, label, changes_results=True)
        if any(extra.path == "processLinks" for extra in extras):
            what = "A product system's link to a system, a result or an absent process"
            self._archive.report_hidden(what, label, changes_results=True)
        if contents.uses_background and self._draws_on_others(contents):
            what = "A product system's providers that are no members, which openLCA cuts off"
            self._archive.report_hidden(what, label, changes_results=True)
        redefinitions = [self._redefinition(parameter, label) for parameter in process.parameters]
        sets = native.pop("parameterSets", [])
        if redefinitions or sets:
            sets.insert(0, {"name": "Baseline", "isBaseline": True, "parameters": redefinitions})
        target, read_target = self._target(process, contents, label)
        content |= {
            "refProcess": contents.reference_process and self._ref(contents.reference_process),
            **target,
            "processes": [self._ref(member) for member in contents.members],
            "processLinks": links,
            "parameterSets": sets,
            **native,
        }
        fields = {
            "description.quantitative_reference": read_target,
            "description.technology.contents": ProcessContents(
                contents.members,
                contents.flows,
                contents.reference_process,
                contents.reference_exchange,
            ),
        }
        read_back = replace(
            with_fields(read_back, fields), type=process.type, parameters=process.parameters
        )
        additions = differences(replace(process, extras=extras), read_back)
        if additions:
            self._archive.report_hidden("What openLCA has no field for in a product system", label)
        self._archive.add("ProductSystem", process.id, content, additions)

    def _target(
        self, process: Process, contents: ProcessContents, label: str
    ) -> tuple[Json, QuantitativeReference]:
        target = process.description.quantitative_reference or QuantitativeReference()
        exchange = self._exchange(contents.reference_process, contents.reference_exchange)
        parsed = parse_unit(target.unit)
        if (
            exchange is None
            or parsed.reference != exchange[1].reference_unit
            or target.amount is None
        ):
            what = "A product system is written without a target, which it lacks or cannot convert."
            self._archive.losses.add(what, label, changes_results=True)
            return {}, QuantitativeReference(REFERENCE_FLOW)
        written = self._flows.write(exchange[1])
        unit = written.quantity.unit(parsed.conversion)
        amount = target.amount * (parsed.conversion / unit.conversion)
        content = {
            "refExchange": {"internalId": exchange[0]},
            "targetAmount": amount,
            "targetUnit": unit.ref,
            "targetFlowProperty": written.flow_property,
        }
        return content, QuantitativeReference(REFERENCE_FLOW, exchange[1].name, amount, unit.name)

    def _redefinition(self, parameter: Parameter, label: str) -> Json:
        native, extras = restore_extras(parameter.extras, _REDEFINITION_KEYS)
        name, value, context = parameter.name, parameter.value, native.get("context/@id")
        uncertainty, written = uncertainty_of(parameter.uncertainty, value, self._archive, label)
        content = {
            "name": name,
            "description": parameter.description,
            "value": value,
            "context": context and ref(native.get("context/@type", "Process"), context),
            "isProtected": native.get("isProtected"),
            "uncertainty": uncertainty,
        }
        read_back = Parameter(name, value, description=parameter.description, uncertainty=written)
        return attach(compact(content), differences(replace(parameter, extras=extras), read_back))
