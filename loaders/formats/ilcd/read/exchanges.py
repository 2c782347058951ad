"""The exchanges of a process, and what each does."""

import re
from dataclasses import dataclass, field

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import DataSource, Direction, FlowKind, Role
from cradlegraph.graph_model.records.process import DeclaredResult
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.uncertainty import Pedigree, Uncertainty
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.common.values import exchange_label
from cradlegraph.loaders.formats.ilcd import texts, uncertainty
from cradlegraph.loaders.formats.ilcd.placeholders import FLOW_ABSENT
from cradlegraph.loaders.formats.ilcd.read import amounts
from cradlegraph.loaders.formats.ilcd.read.declared_results import by_module
from cradlegraph.loaders.formats.ilcd.read.library import Library
from cradlegraph.loaders.formats.ilcd.read.provenance import Mentions
from cradlegraph.loaders.formats.ilcd.supplements import ExchangeSupplement, overlaid, supplement
from cradlegraph.loaders.formats.ilcd.vocabulary import DIRECTIONS, OPENLCA, tidy_id
from cradlegraph.loaders.xml.node import Node

PROVIDER = f"{OPENLCA}defaultProvider"
AVOIDED = f"{OPENLCA}avoidedProduct"
PEDIGREE = f"{OPENLCA}pedigreeUncertainty"
DATA_SOURCES = {"Primary": DataSource.PRIMARY, "Secondary": DataSource.SECONDARY}
_NOTHING_MORE = ExchangeSupplement()
_SCORES = re.compile(r"\((?:\s*(?:\d{1,3}|n\.?a\.?)\s*[;)])+")


@dataclass
class ExchangeReader:
    """Reads the exchanges of one process. Its sets hold positions."""

    library: Library
    mentions: Mentions
    references: set[int]
    allocated: set[int]
    variables: dict[str, float | None]
    is_own: bool
    declared: list[DeclaredResult] = field(default_factory=list)

    def read(self, node: Node, position: int) -> Exchange:
        flow = self._flow(node, position)
        more = supplement(node, ExchangeSupplement) or _NOTHING_MORE
        has_other = "other" in node.remaining()
        modules = by_module(node, flow.name, flow.id, self.library) if has_other else []
        self.declared += modules
        is_indicator = bool(modules) and position not in self.references
        is_openlca = bool(node.peek(amounts.OPENLCA_AMOUNT))
        measure, spread = self._measure(node, flow, position, more)
        if measure.amount is None and not is_indicator:
            node.log.count("missing_amount", f'"{flow.name}"')
        provider = tidy_id(node.get(PROVIDER))
        function = node.child("functionType").content()
        is_reminder = is_indicator or "reminder" in function.lower()
        direction = self._direction(node, flow, position, is_reminder=is_reminder)
        if position in self.references:
            role = Role.REFERENCE
        elif is_reminder:
            role, direction = Role.STOCK, more.direction or direction
        elif flow.kind is FlowKind.ELEMENTARY:
            role, direction = Role.ELEMENTARY, more.direction or direction
        elif node.flag(AVOIDED):
            is_waste = flow.kind is FlowKind.WASTE or (self.is_own and direction is Direction.INPUT)
            role, direction = Role.AVOIDED, Direction.INPUT if is_waste else Direction.OUTPUT
        elif more.role is Role.CO_PRODUCT:
            role = Role.CO_PRODUCT
        else:
            role = self._role(flow, direction, position, treats=is_openlca and not provider)
        if FLOW_ABSENT in flow.tags and role is Role.WASTE:
            flow = replace(flow, kind=FlowKind.WASTE)
        internal_id = texts.internal_id(node)
        node.discard("dataSetInternalID")
        location, comment = node.child("location").content(), texts.text(node, "generalComment")
        notes = self._documentation(node, function)
        if more is not _NOTHING_MORE:
            notes = overlaid(notes, more.documentation)
        notes = replace(notes, formula=measure.formula, extras=node.rest() + notes.extras)
        return Exchange(
            flow=flow,
            direction=direction,
            role=role,
            amount=measure.amount or None if is_indicator else measure.amount,
            unit=measure.unit,
            conversion=measure.conversion,
            id=internal_id,
            provider_id=provider,
            location=location,
            is_infrastructure=more.is_infrastructure,
            uncertainty=spread,
            comment=more.comment or comment,
            documentation=notes,
        )

    def _flow(self, node: Node, position: int) -> Flow:
        flow_id, description = texts.reference(node.child("referenceToFlowDataSet"))
        if not flow_id:
            node.log.count("missing_identity", f'exchange {position + 1} ("{description}")')
            description = description or f"Exchange {position + 1} of {node.log.dataset}"
        return self.library.flow(flow_id, description)

    def _measure(
        self, node: Node, flow: Flow, position: int, more: ExchangeSupplement
    ) -> tuple[amounts.Measure, Uncertainty | None]:
        own = amounts.read_measure(node, flow, position, self.variables)
        if self.is_own:
            return amounts.as_cradlegraph_wrote(node, flow, own, more)
        if node.peek(amounts.OPENLCA_AMOUNT):
            return amounts.as_openlca_wrote(node, flow, own, self.library)
        formula = node.get(amounts.OPENLCA_FORMULA) or own.formula
        spread = uncertainty.read_uncertainty(node, own.amount, flow.name, uncertainty.AMOUNTS)
        return own._replace(formula=formula), spread

    def _direction(self, node: Node, flow: Flow, position: int, *, is_reminder: bool) -> Direction:
        stated = node.child("exchangeDirection").content()
        if direction := DIRECTIONS.get(stated.lower()) or (None if stated else flow.direction):
            return direction
        if not stated and position in self.references:
            return Direction.INPUT if flow.kind is FlowKind.WASTE else Direction.OUTPUT
        if is_reminder:
            return Direction.NON_FLOW
        raise UnreadableError(
            "missing_direction",
            f"{exchange_label(position, flow.name)} is neither an input nor an output.",
            "Set its exchangeDirection to Input or Output.",
        )

    def _role(self, flow: Flow, direction: Direction, position: int, *, treats: bool) -> Role:
        is_waste, is_allocated = flow.kind is FlowKind.WASTE, position in self.allocated
        if direction is Direction.INPUT:
            return Role.CO_PRODUCT if is_allocated or (is_waste and treats) else Role.DEMAND
        # An unknown output may be an emission. As a waste it is listed with every result.
        is_unknown = FLOW_ABSENT in flow.tags and not is_allocated
        return Role.WASTE if is_waste or is_unknown else Role.CO_PRODUCT

    def _documentation(self, node: Node, function: str) -> ExchangeDocumentation:
        source = node.child("dataSourceType")
        is_known = source.peek_content() in DATA_SOURCES
        return ExchangeDocumentation(
            statistics=uncertainty.read_range(node),
            pedigree=_pedigree(node),
            group=function,
            data_collection=node.child("dataDerivationTypeStatus").content(),
            data_source=DATA_SOURCES[source.content()] if is_known else None,
            source_ids=self.mentions.sources(
                node.child("referencesToDataSource"), "referenceToDataSource"
            ),
        )


def _pedigree(node: Node) -> Pedigree | None:
    if not _SCORES.fullmatch(node.peek(PEDIGREE)):
        return None
    scores = [score.strip() for score in re.split("[;)]", node.get(PEDIGREE)[1:-1])]
    return Pedigree(tuple(int(score) if score.isdecimal() else None for score in scores))
