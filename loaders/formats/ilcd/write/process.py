"""Processes as datasets."""

from collections.abc import Sequence
from itertools import groupby

from lxml import etree
from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, Format, Role
from cradlegraph.graph_model.records.process import Allocation, DeclaredResult, Process
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.loaders.common.technologies import derived_technology
from cradlegraph.loaders.exporting.collection import Collection, Losses, label_of, technologies_of
from cradlegraph.loaders.xml.document import Element
from ..read import allocation, documentation
from ..read.process import WRITTEN_HERE
from ..supplements import SUPPLEMENT, encode
from ..uncertainty import percentage
from ..vocabulary import COMMON, EPD, PROCESS_TYPES, Kind
from . import parts
from .builder import Builder
from .documentation import put_documentation, unplaced_documentation
from .exchanges import NO_AMOUNT, ExchangeWriter
from .flows import Units
from .parameters import Variables
from .simple_types import printable

_TYPE = f"{documentation.METHOD}/typeOfDataSet"
_REFERENCE = "processInformation/quantitativeReference"
_RESERVED = (f"{_REFERENCE}/referenceToReferenceFlow", "exchanges")


def process_element(
    process: Process, collection: Collection, units: Units, losses: Losses
) -> Element:
    builder = Builder(Kind.PROCESS.root, losses, label_of(process))
    is_ilcd = process.format is Format.ILCD
    builder.extensions[WRITTEN_HERE] = "1"
    information = builder.at("processInformation/dataSetInformation")
    information.put("UUID", parts.ilcd_uuid(process.id))
    local_names = process.description.local_names
    parts.put_names(information.at("name"), process.name, local_names, process.extras)
    builder.put(f"{documentation.PLACE}/@location", process.location)
    stated_types = [extra.value for extra in process.extras if extra.path == _TYPE]
    for name in (*stated_types, *PROCESS_TYPES):
        if PROCESS_TYPES.get(name) is process.type:
            builder.put(_TYPE, name)
    put_documentation(builder, process, collection)

    ids = _internal_ids(process)
    entries = [builder.at("exchanges").add("exchange") for _ in process.exchanges]
    writer = ExchangeWriter(collection, units, Variables(builder, process, collection), is_ilcd)
    for entry, exchange, internal_id in zip(entries, process.exchanges, ids, strict=True):
        entry.put("@dataSetInternalID", internal_id)
        writer.put(entry, exchange)
        if exchange.role is Role.REFERENCE:
            builder.at(_REFERENCE).add("referenceToReferenceFlow").put(".", internal_id)
    _put_declared(builder, entries, process)
    unplaced = parts.restore_extras(builder, process.extras, is_ilcd=is_ilcd, reserved=_RESERVED)
    exact = _put_allocation(builder, entries, ids, process)
    extras = parts.prune(builder, unplaced)

    element = builder.root(Kind.PROCESS)
    supplement = replace(
        unplaced_documentation(element, process, builder),
        is_infrastructure=process.is_infrastructure,
        technologies=_technologies(process, collection, builder),
        allocation=exact,
        extras=extras,
    )
    if process.is_infrastructure:
        builder.report(parts.hidden("whether a process is infrastructure"))
    if text := encode(supplement):
        element.set(SUPPLEMENT, text)
    return element


def _internal_ids(process: Process) -> list[str]:
    ids = [exchange.id for exchange in process.exchanges]
    usable = {i for i in ids if i.isdecimal() and len(i) <= 6 and str(int(i)) == i}
    return ids if len(usable) == len(ids) else [str(position) for position in range(len(ids))]


def _technologies(
    process: Process, collection: Collection, builder: Builder
) -> tuple[Technology, ...] | None:
    """Returns the technologies for the supplement, or None if the reader derives the same."""
    used = technologies_of(process, collection)
    text = process.description.technology.content or process.description.technology.summary
    derived = derived_technology(text, None, process.description.classifications)
    if used == ((derived,) if derived else ()):
        return None
    if used:
        builder.report(parts.hidden("technologies"))
    return used


def _put_allocation(
    builder: Builder, entries: Sequence[Builder], ids: Sequence[str], process: Process
) -> Allocation | None:
    """Writes the default factors, and returns the whole allocation for the supplement."""
    whole = process.allocation
    if whole == Allocation():
        return None
    stated = allocation.percentages(whole, process.exchanges)
    is_rounded = False
    for position, shares in stated.items():
        for product, share in shares.items():
            entry = entries[position].at("allocations").add("allocation")
            entry.put("@internalReferenceToCoProduct", ids[product])
            entry.put("@allocatedFraction", text := percentage(share))
            is_rounded |= not text or abs(float(text) - share) > 1e-10
    if is_rounded:
        what = "allocation factors, which ILCD rounds to 0.001%"
        builder.report(parts.hidden(what), changes_results=True)
    if any(factor.method is not whole.default for factor in whole.factors):
        builder.report(parts.hidden("allocation factors other than the default set"))
    method = builder.at(documentation.METHOD)
    if stated and whole.default in allocation.APPROACHES:
        method.put("LCIMethodApproaches", allocation.APPROACHES[whole.default])
    products = {
        exchange.flow.key: internal_id
        for exchange, internal_id in reversed(list(zip(process.exchanges, ids, strict=True)))
        if exchange.role in SUPPLYING_ROLES
    }
    factors = tuple(
        replace(f, product=products[f.product], exchanges=tuple(int(ids[k]) for k in f.exchanges))
        for f in whole.factors
        if f.product in products
    )
    return replace(whole, factors=factors)


def _put_declared(builder: Builder, entries: Sequence[Builder], process: Process) -> None:
    """Writes an EPD's inventory indicators back to their exchanges, and the rest as results."""
    indicators = {
        exchange.flow.id: entry
        for entry, exchange in zip(entries, process.exchanges, strict=True)
        if exchange.role is Role.STOCK
    }
    for (indicator_id, name, unit, by_module), group in groupby(
        process.declared_results, lambda r: (r.indicator_id, r.indicator, r.unit, bool(r.module))
    ):
        results = list(group)
        for amounts in [results] if by_module else [[result] for result in results]:
            entry = indicators.pop(indicator_id, None) if by_module else None
            if entry is None:
                entry = builder.at("LCIAResults").add("LCIAResult")
                method_id = parts.ilcd_uuid(indicator_id) or derived_id("ilcd indicator", name)
                entry.at("referenceToLCIAMethodDataSet").refer(Kind.METHOD, method_id, name)
                if by_module or not entry.put("meanAmount", amounts[0].amount):
                    entry.put("meanAmount", NO_AMOUNT)
            if by_module:
                entry.other += map(_module, amounts)
            if unit:
                entry.other.append(_unit(unit))
    if any(result.module for result in process.declared_results):
        what = "An EPD's results are in the ILCD+EPD extension. Other tools see no results at all."
        builder.report(what, changes_results=True)


def _module(result: DeclaredResult) -> Element:
    element = etree.Element(f"{EPD}amount", nsmap={"epd": EPD[1:-1]})
    element.set(f"{EPD}module", printable(result.module))
    if result.scenario:
        element.set(f"{EPD}scenario", printable(result.scenario))
    element.text = None if result.amount is None else repr(result.amount)
    return element


def _unit(unit: str) -> Element:
    element = etree.Element(f"{EPD}referenceToUnitGroupDataSet", nsmap={"epd": EPD[1:-1]})
    element.set("type", "unit group data set")
    etree.SubElement(element, f"{COMMON}shortDescription").text = printable(unit)
    return element
