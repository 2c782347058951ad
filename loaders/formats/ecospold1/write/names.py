"""Names and numbers under which other tools find each provider, for EcoSpold 1 has no ids.

As in ecoinvent, an input repeats the number, name, categories, location and unit of the dataset
that supplies it.
"""

from collections import defaultdict
from itertools import count
from typing import NamedTuple

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, ProcessType, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Classification
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.places import WORLD, locate
from cradlegraph.loaders.exporting.collection import Collection, Losses, label_of
from cradlegraph.loaders.formats.ecospold.elements import Value, cut, cut_unique, two_levels
from cradlegraph.loaders.formats.ecospold.exchanges import unit_of
from ..read.flows import normalize_name

_NAME_LENGTH = 255


class Name(NamedTuple):
    number: int
    name: str
    levels: tuple[str, str]
    unit: str
    location: str = ""
    is_infrastructure: bool | None = None

    def attributes(self) -> dict[str, Value]:
        return {
            "name": self.name,
            "category": self.levels[0],
            "subCategory": self.levels[1],
            "unit": self.unit,
            "infrastructureProcess": self.is_infrastructure,
        }


def place_code(location: str) -> str:
    location = cut(location)
    return cut_unique(locate(location).code if len(location) > 7 else location, 7)


def levels_of(path: tuple[str, ...]) -> tuple[str, str]:
    top, detail = two_levels(path)
    return cut_unique(top, _NAME_LENGTH), cut_unique(detail, _NAME_LENGTH)


def _classes(classifications: tuple[Classification, ...]) -> tuple[str, str]:
    preferred = [c for c in classifications if c.system in ("", "EcoSpold01Categories")]
    return levels_of(next((c.path for c in (*preferred, *classifications)), ()))


def _unit(flow: Flow) -> str:
    return cut_unique(unit_of(flow, 1), 20)


class Names:
    def __init__(self, collection: Collection, losses: Losses) -> None:
        self._providers, self._losses = collection.providers, losses
        self.flows = {flow.id: flow for flow in collection.flows}
        self._numbers = count(1)
        self._headings: dict[str, Name] = {}
        self._products: dict[tuple[str, str], Name] = {}  # by the ids of provider and flow
        self._elementary: dict[str, Name] = {}
        self._places: dict[tuple[str, str], set[str]] = defaultdict(set)  # by name and unit
        for process in collection.processes():
            if process.type is not ProcessType.COMPOSITE:
                self._add(process)

    def fresh_number(self) -> int:
        return next(self._numbers)

    def heading(self, process: Process) -> Name:
        return self._headings[process.id]

    def of(self, process: Process, exchange: Exchange) -> Name:
        flow = exchange.flow
        if exchange.role is Role.ELEMENTARY:
            return self.elementary(flow)._replace(location=place_code(exchange.location))
        key = (process.id if exchange.role in SUPPLYING_ROLES else exchange.provider_id, flow.id)
        if key not in self._products:
            provider = self._providers.get(exchange.provider_id)
            place = (place_code(provider.location) or WORLD) if provider else ""
            self._products[key] = Name(
                self.fresh_number(),
                self._claim(flow.name, flow.reference_unit, place, exchange.provider_id or flow.id),
                _classes(flow.classifications),
                _unit(flow),
                place,
                provider.is_infrastructure if provider else exchange.is_infrastructure,
            )
        name = self._products[key]
        return name if name.location else name._replace(location=place_code(exchange.location))

    def elementary(self, flow: Flow) -> Name:
        if flow.id not in self._elementary:
            name = cut_unique(flow.name, _NAME_LENGTH) or flow.id
            levels = levels_of(flow.compartment)
            self._elementary[flow.id] = Name(self.fresh_number(), name, levels, _unit(flow))
        return self._elementary[flow.id]

    def _add(self, process: Process) -> None:
        outputs = [e for e in process.exchanges if e.role in SUPPLYING_ROLES]
        outputs.sort(key=lambda e: (not e.amount, e.role is not Role.REFERENCE))
        flows = list({e.flow.id: e.flow for e in outputs}.values())
        place = place_code(process.location) or WORLD
        if process.location and locate(place).code != locate(process.location).code:
            what = "Location codes of over seven characters are cut."
            self._losses.add(what, label_of(process))
        heading = Name(
            self.fresh_number(),
            cut_unique(process.name, _NAME_LENGTH) or process.id,
            _classes(process.description.classifications),
            _unit(flows[0]) if flows else "unit",
            place,
            process.is_infrastructure,
        )
        if flows and len({e.flow.id for e in outputs if e.amount}) < 2:
            flow = flows.pop(0)
            name = self._claim(heading.name, flow.reference_unit, place, process.id)
            heading = self._products[process.id, flow.id] = heading._replace(name=name)
        self._headings[process.id] = heading
        for flow in flows:
            self._products[process.id, flow.id] = heading._replace(
                number=self.fresh_number(),
                name=self._claim(flow.name, flow.reference_unit, place, process.id),
                unit=_unit(flow),
            )

    def _claim(self, preferred: str, unit: str, place: str, id: str) -> str:
        """Reserves a name that nothing else has in that place or, with no place, anywhere."""
        name, code = cut_unique(preferred, _NAME_LENGTH) or id, place and locate(place).code
        for attempt in count(1):
            places = self._places[normalize_name(name).casefold(), unit]
            if not (places and (not code or {code, ""} & places)):
                break
            mark = f" [{cut(id, 8)} {attempt}]" if attempt > 1 else f" [{cut(id, 8)}]"
            name = cut(preferred, _NAME_LENGTH - len(mark)) + mark
        if attempt > 1:
            what = "Namesakes get the start of their id after their name, so that links find them."
            self._losses.add(what, name)
        places.add(code)
        return name
