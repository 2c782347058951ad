"""Exchanges. ILCD counts each in its flow's own unit, and has no providers or credits."""

from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import UNDOCUMENTED, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import Direction, Role
from cradlegraph.graph_model.records.uncertainty import Pedigree, Statistics
from cradlegraph.loaders.exporting.collection import Collection
from .. import uncertainty
from ..placeholders import FLOW_ABSENT
from ..read.exchanges import (
    AVOIDED,
    DATA_SOURCES,
    OPENLCA_AMOUNT,
    OPENLCA_FORMULA,
    OPENLCA_PROPERTY,
    OPENLCA_UNIT,
    PEDIGREE,
    PROVIDER,
)
from ..supplements import SUPPLEMENT, ExchangeSupplement, encode
from ..vocabulary import Kind
from . import parts
from .builder import Builder
from .documentation import cite
from .flows import FlowUnit, Units
from .parameters import Variables, put_uncertainty

# ILCD requires a number. This one is valid, and no tool takes it for zero without a sign.
NO_AMOUNT = "NaN"
_RESERVED = ("allocations", "referenceToVariable")
_SOURCE_NAMES = {source: name for name, source in DATA_SOURCES.items()}


@dataclass
class ExchangeWriter:
    """Writes the exchanges of one process."""

    collection: Collection
    units: Units
    variables: Variables
    is_ilcd: bool

    def put(self, builder: Builder, exchange: Exchange) -> None:
        flow, docs = exchange.flow, exchange.documentation
        unit = self.units.of(flow)
        scale = exchange.conversion / unit.size
        builder.at("referenceToFlowDataSet").refer(Kind.FLOW, parts.ilcd_uuid(flow.id), flow.name)
        builder.put("location", exchange.location)
        has_side = builder.put("exchangeDirection", exchange.direction.capitalize())
        if not has_side and exchange.role is not Role.STOCK:
            builder.put("exchangeDirection", "Output")
        self._put_amount(builder, exchange, unit, scale)
        self._put_role(builder, exchange)
        builder.put("generalComment", exchange.comment)
        is_converted = exchange.unit != unit.name
        if scale != 1:
            builder.report(parts.hidden("the unit of an amount converted to its flow's"))
        unplaced = (
            docs if docs == UNDOCUMENTED else self._put_documentation(builder, exchange, scale)
        )
        # Without this, an input or an output of an unknown flow would not be read as a product.
        is_unusual = exchange.direction is Direction.INPUT or FLOW_ABSENT in flow.tags
        builder.extensions[SUPPLEMENT] = encode(
            ExchangeSupplement(
                unit=exchange.unit if is_converted else "",
                amount=exchange.amount if is_converted else None,
                role=Role.CO_PRODUCT if exchange.role is Role.CO_PRODUCT and is_unusual else None,
                direction=None if has_side else exchange.direction,
                is_infrastructure=exchange.is_infrastructure,
                uncertainty=exchange.uncertainty,
                comment=exchange.comment if len(exchange.comment) > 500 else "",
                documentation=replace(unplaced, formula=docs.formula) if is_converted else unplaced,
            )
        )

    def _put_amount(
        self, builder: Builder, exchange: Exchange, unit: FlowUnit, scale: float
    ) -> None:
        documentation = exchange.documentation
        amount = None if exchange.amount is None else exchange.amount * scale
        formula = documentation.formula
        if formula and scale != 1:
            formula = f"({formula}) * {scale!r}"
        builder.extensions[OPENLCA_FORMULA] = formula
        distribution = exchange.uncertainty and exchange.uncertainty.scaled(scale)
        put_uncertainty(builder, distribution or exchange.uncertainty, amount, uncertainty.AMOUNTS)
        if amount is None or not builder.put("resultingAmount", amount):
            builder.put("meanAmount", NO_AMOUNT)
            if exchange.role is not Role.STOCK:
                what = "A missing amount is written as NaN, since ILCD requires one."
                builder.report(what, changes_results=True)
            return
        mean, name = amount, documentation.variable if scale == 1 else ""
        if formula or name:
            variable, mean = self.variables.variable_for(formula, name, amount)
            builder.put("referenceToVariable", variable)
        builder.put("meanAmount", mean)
        if unit.reference:
            # openLCA heeds its other attributes only beside these.
            builder.extensions |= {
                OPENLCA_AMOUNT: repr(amount),
                OPENLCA_UNIT: unit.unit_id,
                OPENLCA_PROPERTY: unit.reference.id,
            }

    def _put_role(self, builder: Builder, exchange: Exchange) -> None:
        if exchange.provider_id:
            builder.extensions[PROVIDER] = parts.ilcd_uuid(exchange.provider_id)
            what = "Providers are in openLCA's extension. Other tools choose their own."
            builder.report(what, changes_results=True)
        if exchange.role is Role.AVOIDED:
            builder.extensions[AVOIDED] = "true"
            what = "Credits are in openLCA's extension. Other tools see a further product."
            builder.report(what, changes_results=True)
        group = exchange.documentation.group
        if exchange.role is Role.STOCK and not builder.put("functionType", group):
            builder.put("functionType", "General reminder flow")
            what = "Additions to stock become reminder flows, which some tools count all the same."
            builder.report(what, changes_results=True)

    def _put_documentation(
        self, builder: Builder, exchange: Exchange, scale: float
    ) -> ExchangeDocumentation:
        """Writes the documentation, and returns what found no place."""
        docs = exchange.documentation
        sources = builder.at("referencesToDataSource")
        cite(sources, "referenceToDataSource", docs.source_ids, self.collection)
        has_method = builder.put("dataDerivationTypeStatus", docs.data_collection)
        has_source = docs.data_source and builder.put(
            "dataSourceType", _SOURCE_NAMES.get(docs.data_source)
        )
        bounds = None
        if docs.statistics and uncertainty.AMOUNTS[0] not in builder.children:
            scaled = docs.statistics.scaled(scale)
            has_minimum = builder.put("minimumAmount", scaled.minimum)
            if builder.put("maximumAmount", scaled.maximum) or has_minimum:
                bounds = Statistics(minimum=scaled.minimum, maximum=scaled.maximum)
        if scores := docs.pedigree.scores if docs.pedigree else ():
            entry = ";".join("n.a." if score is None else str(score) for score in scores)
            builder.extensions[PEDIGREE] = f"({entry})"
        placed = ExchangeDocumentation(
            statistics=bounds,
            pedigree=Pedigree(scores) if scores else None,
            group=docs.group if exchange.role is Role.STOCK and "reminder" in docs.group else "",
            data_collection=docs.data_collection if has_method else "",
            data_source=docs.data_source if has_source else None,
        )
        extras = parts.restore_extras(
            builder, docs.extras, is_ilcd=self.is_ilcd, reserved=_RESERVED
        )
        model = docs.calculation_model and replace(docs.calculation_model, content=b"")
        bare = replace(docs, formula="", source_ids=(), calculation_model=model, extras=())
        rest = parts.unplaced(bare, placed, "an exchange's", builder)
        return replace(rest, extras=parts.prune(builder, extras) if docs.extras else ())
