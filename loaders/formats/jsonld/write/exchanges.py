"""The exchanges of a process."""

from collections.abc import Mapping
from dataclasses import dataclass

from msgspec.structs import replace

from cradlegraph.graph_model.records.exchange import Cost, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import SUPPLYING_ROLES, Direction, FlowKind, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.common import values
from cradlegraph.loaders.exporting.collection import Provider
from ..entity import Json
from ..extension import attach, differences
from ..read.process import direction_and_role
from .archive import compact, ref, restore_extras
from .flows import FlowWriter
from .shared import Formulas, quality_entry, uncertainty_of


def internal_ids(process: Process) -> list[int]:
    """Returns the source's own numbers where they will do, since systems refer to them."""
    ids = [max(values.integer(exchange.id) or 0, 0) for exchange in process.exchanges]
    return ids if len(set(ids) - {0}) == len(ids) else list(range(1, len(ids) + 1))


def reference_position(process: Process) -> int | None:
    """Chooses the one reference that openLCA wants, where other formats have none or several."""
    ranked = [
        (not exchange.amount, exchange.role is not Role.REFERENCE, position)
        for position, exchange in enumerate(process.exchanges)
        if exchange.role in SUPPLYING_ROLES
    ]
    return min(ranked)[2] if ranked else None


@dataclass
class ExchangeWriter:
    """Writes the exchanges of one process."""

    flows: FlowWriter
    providers: Mapping[str, Provider]
    formulas: Formulas
    quality_system: str

    def write(self, exchange: Exchange, id: int, *, is_reference: bool) -> Json:
        archive, label = self.formulas.archive, self.formulas.label
        written, docs = self.flows.write(exchange.flow), exchange.documentation
        unit = written.quantity.unit(exchange.conversion)
        scale = exchange.conversion / unit.conversion
        amount = None if exchange.amount is None else exchange.amount * scale
        formula = self.formulas.usable(docs.formula)
        scaled = exchange.uncertainty and exchange.uncertainty.scaled(scale)
        if scale != 1:
            formula = formula and f"({formula})*({scale!r})"
            what = "Amounts in units that openLCA lacks or rounds are written in SI units."
            archive.losses.add(what, exchange.unit)
        uncertainty, read_uncertainty = uncertainty_of(
            scaled or exchange.uncertainty, amount, archive, label
        )
        is_avoided = exchange.role is Role.AVOIDED
        is_input = exchange.direction is Direction.INPUT
        if is_avoided:
            is_input = exchange.flow.kind is FlowKind.PRODUCT
        cost = docs.cost and replace(docs.cost, formula=self.formulas.usable(docs.cost.formula))
        if cost is None or (cost.amount is None and not cost.formula):
            cost = Cost()
        is_scored = docs.pedigree and docs.pedigree.system == self.quality_system
        entry = quality_entry(docs.pedigree) if is_scored else ""
        native, extras = restore_extras(docs.extras, {"baseUncertainty": float})
        provider = self.providers.get(exchange.provider_id)
        content = {
            "internalId": id,
            "flow": written.ref,
            "flowProperty": written.flow_property,
            "unit": unit.ref,
            "amount": amount,
            "amountFormula": formula,
            "isInput": is_input,
            "isAvoidedProduct": is_avoided,
            "isQuantitativeReference": is_reference,
            "defaultProvider": exchange.provider_id
            and ref("Process", exchange.provider_id, provider.name if provider else ""),
            "location": archive.location(exchange.location),
            "uncertainty": uncertainty,
            "dqEntry": entry,
            "description": exchange.comment,
            "costValue": cost.amount,
            "costFormula": cost.formula,
            "currency": archive.currency(cost.currency),
            **native,
        }
        direction, role = direction_and_role(
            exchange.flow.kind, is_input=is_input, is_avoided=is_avoided, is_reference=is_reference
        )
        read_back = Exchange(
            exchange.flow,
            direction,
            role,
            amount,
            unit.name,
            unit.conversion,
            str(id),
            provider_id=exchange.provider_id,
            location=exchange.location,
            uncertainty=read_uncertainty,
            comment=exchange.comment,
            documentation=ExchangeDocumentation(
                formula=formula,
                pedigree=docs.pedigree if entry else None,
                cost=None if cost == Cost() else cost,
            ),
        )
        if extras != docs.extras:
            exchange = replace(exchange, documentation=replace(docs, extras=extras))
        additions = differences(exchange, read_back)
        self._report(exchange, additions)
        return attach(compact(content), additions)

    def _report(self, exchange: Exchange, additions: Json) -> None:
        archive, label = self.formulas.archive, self.formulas.label
        if exchange.amount is None:
            what = "Exchanges with no amount are written without one, which openLCA takes as 0."
            archive.losses.add(what, label, changes_results=True)
        if exchange.role is Role.STOCK:
            what = "An addition to stock is written as an ordinary output."
            archive.losses.add(what, label, changes_results=True)
        if additions.get("documentation", {}).keys() - {"formula"}:
            archive.report_hidden("What openLCA has no field for in an exchange", label)
