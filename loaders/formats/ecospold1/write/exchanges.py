"""The flowData of an EcoSpold 1 process: exchanges and allocation."""

import math

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import (
    SUPPLYING_ROLES,
    AllocationMethod,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.uncertainty import Distribution, Uncertainty
from cradlegraph.loaders.exporting.collection import Losses, label_of
from cradlegraph.loaders.formats.ecospold.elements import Value, add, cut, matching, require
from cradlegraph.loaders.formats.ecospold.exchanges import (
    convert_exchange,
    default_shares,
    group_tag,
    input_code,
    is_stated,
    unit_of,
)
from cradlegraph.loaders.xml.document import Element
from ..read.uncertainty import pedigree_in
from .documentation import Citations, local_name
from .names import Name, Names

CAS = r"\d{2,7}-\d\d-\d"
_OUTPUTS = {Role.REFERENCE: "0", Role.AVOIDED: "1", Role.CO_PRODUCT: "2", Role.WASTE: "3"}
_METHODS = {AllocationMethod.PHYSICAL: 0, AllocationMethod.ECONOMIC: 1}
_WIDEST_SIGMA = 350  # Its standardDeviation95 is about the largest number that there is.


def add_flow_data(
    dataset: Element, process: Process, names: Names, citations: Citations, losses: Losses
) -> dict[str, int]:
    """Adds the flowData. Returns the position of the exchange that each number stands for."""
    parent = add(dataset, "flowData")
    written: dict[int, Exchange] = {}
    positions: dict[int, int] = {}
    for position, original in enumerate(process.exchanges):
        exchange = convert_exchange(original, unit_of(original.flow, 1))
        _report(process, original, losses)
        if exchange.role is Role.STOCK or not is_stated(exchange.amount):
            continue
        name = names.of(process, exchange)
        if name.number in positions:
            name = name._replace(number=names.fresh_number())
        written[position], positions[name.number] = exchange, position
        attributes = uncertainty_attributes(exchange.uncertainty)
        report_if_lost(original.uncertainty, attributes, label_of(process), losses)
        if not attributes and process.type is ProcessType.AGGREGATED:
            attributes = _percentiles(exchange)
        _add_exchange(parent, exchange, name, attributes, citations)
    if not written:
        what = "A dataset with no exchange gets a product of amount 0, as the schema demands one."
        losses.add(what, label_of(process))
        heading = names.heading(process)
        element = add(
            parent, "exchange", number=heading.number, meanValue=0, **heading.attributes()
        )
        add(require(element, "unit"), "outputGroup").text = "0"
    _add_allocation(parent, process, written, {p: n for n, p in positions.items()}, losses)
    return {str(number): position for number, position in positions.items()}


def _report(process: Process, exchange: Exchange, losses: Losses) -> None:
    stated = exchange.uncertainty
    if exchange.role is Role.STOCK:
        losses.add("Additions to stock are only in Cradlegraph's supplement.", label_of(process))
    if exchange.role is Role.WASTE and exchange.provider_id:
        what = "Brightway takes a waste output of EcoSpold 1 for a product, and does not treat it."
        losses.add(what, label_of(process), changes_results=True)
    if stated and stated.distribution is Distribution.TRIANGULAR and stated.mode != exchange.amount:
        what = "Brightway takes the mode of a triangular distribution for the amount."
        losses.add(what, label_of(process), changes_results=True)


def report_if_lost(
    uncertainty: Uncertainty | None, attributes: dict[str, Value], owner: str, losses: Losses
) -> None:
    if uncertainty and not attributes and uncertainty.distribution is not Distribution.UNKNOWN:
        what = "Distributions that EcoSpold 1 cannot state are only in Cradlegraph's supplement."
        losses.add(what, owner, changes_results=True)


def uncertainty_attributes(stated: Uncertainty | None) -> dict[str, Value]:
    if stated is None or stated.fault():
        return {}
    bounds = {"minValue": stated.minimum, "maxValue": stated.maximum}
    match stated.distribution:
        case Distribution.LOGNORMAL if stated.sigma is not None and stated.sigma < _WIDEST_SIGMA:
            squared = float(f"{math.exp(2 * stated.sigma):.15g}")
            return {"uncertaintyType": 1, "standardDeviation95": squared}
        case Distribution.NORMAL if stated.sd is not None and math.isfinite(2 * stated.sd):
            return {"uncertaintyType": 2, "standardDeviation95": 2 * stated.sd}
        case Distribution.TRIANGULAR:
            return {"uncertaintyType": 3, **bounds, "mostLikelyValue": stated.mode}
        case Distribution.UNIFORM:
            return {"uncertaintyType": 4, **bounds}
    return {}


def _percentiles(exchange: Exchange) -> dict[str, Value]:
    sample = exchange.documentation.statistics
    points = {"minValue": sample.p2_5, "maxValue": sample.p97_5} if sample else {}
    return {name: point for name, point in points.items() if is_stated(point)}


def _add_exchange(
    parent: Element,
    exchange: Exchange,
    name: Name,
    uncertainty: dict[str, Value],
    citations: Citations,
) -> None:
    flow, documentation = exchange.flow, exchange.documentation
    element = add(
        parent,
        "exchange",
        number=name.number,
        **name.attributes(),
        location=name.location,
        meanValue=exchange.amount,
        **{"uncertaintyType": 0, **uncertainty},
        CASNumber=matching(CAS, flow.cas),
        formula=cut(flow.formula, 40),
        localName=cut(local_name(flow.local_names, citations.language), 80),
        referenceToSource=citations.source(documentation.source_ids),
        pageNumbers=cut(documentation.pages, 30),
        generalComment=cut(_comment(exchange)),
    )
    require(element, "unit")
    if exchange.role is Role.ELEMENTARY:
        add(element, group_tag(exchange.direction)).text = "4"
    elif exchange.role is Role.DEMAND:
        add(element, "inputGroup").text = input_code(documentation.group)
    else:
        add(element, "outputGroup").text = _OUTPUTS[exchange.role]


def _comment(exchange: Exchange) -> str:
    """Returns the comment with the pedigree in front, as ecoinvent writes it."""
    pedigree = exchange.documentation.pedigree
    if not pedigree or "ecoinvent" not in pedigree.system.lower() or pedigree_in(exchange.comment):
        return exchange.comment
    scores = [str(score or "na") for score in (*pedigree.scores, *[None] * 6)[:6]]
    return f"({','.join(scores)}); {exchange.comment}"


def _add_allocation(
    parent: Element,
    process: Process,
    written: dict[int, Exchange],
    numbers: dict[int, int],
    losses: Losses,
) -> None:
    products, groups = default_shares(process, written, losses)
    outputs = [(p, e) for p, e in written.items() if e.role in SUPPLYING_ROLES]
    if groups and sum(exchange.flow.key in products for _, exchange in outputs) > len(products):
        what = "Of two outputs of one product, other tools allocate only to the first."
        losses.add(what, label_of(process), changes_results=True)
    for index, key in enumerate(products):
        number = next(numbers[position] for position, e in outputs if e.flow.key == key)
        stated = (f for f in process.allocation.factors if f.method is process.allocation.default)
        explanation = next((f.explanation for f in stated if f.product == key), "")
        for shares, positions in groups.items():
            element = add(
                parent,
                "allocation",
                referenceToCoProduct=number,
                allocationMethod=_METHODS.get(process.allocation.default, 2),
                fraction=float(f"{100 * shares[index]:.15g}"),
                explanations=cut(explanation),
            )
            for position in positions:
                add(element, "referenceToInputOutput").text = str(numbers[position])
