"""Writes into a product system's record what its calculation has shown."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from cradlegraph.compute.columns import Directory
from cradlegraph.compute.modelling.product_systems import contents_of
from cradlegraph.compute.system import System
from cradlegraph.graph_model.records.contents import REFERENCE_FLOW, IntermediateFlow
from cradlegraph.graph_model.records.description import QuantitativeReference
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.subgraph import BareExchange, Product, SubgraphProcess


def _flow(
    provider: SubgraphProcess, product: Product, consumer: SubgraphProcess, exchange: BareExchange
) -> IntermediateFlow:
    ends = (provider.key, product.first.position, consumer.key, exchange.position)
    return IntermediateFlow(*ends, product.flow, exchange.flow)


def stored_flows(members: Iterable[SubgraphProcess]) -> Iterator[IntermediateFlow]:
    """The database's own links between these processes."""
    by_uid = {member.uid: member for member in members}
    products = {(m.uid, own.flow): own for m in by_uid.values() for own in m.products()}
    for member in by_uid.values():
        for link in member.links:
            if product := products.get((link.provider, link.product)):
                yield _flow(by_uid[link.provider], product, member, member.exchanges[link.exchange])


def with_flows(record: Process, system: System) -> Process:
    """Records the flows between a system's members, as they have just been calculated."""
    matrices, flows = system.model.matrices, []
    for plan in (plan for plan in system.model.plans if plan.process.scope == record.key):
        is_system = plan.process.type is ProcessType.COMPOSITE
        for at, link in () if is_system else sorted(plan.links.items()):
            k = matrices.index.get((link.provider, link.product))
            if k is not None and at < len(plan.process.exchanges):
                provider = matrices.columns[k]
                if provider.process.scope == record.key:
                    flows.append(
                        _flow(
                            provider.process,
                            provider.product,
                            plan.process,
                            plan.process.exchanges[at],
                        )
                    )
    about = record.description
    contents = replace(contents_of(record), flows=tuple(flows))
    return replace(
        record, description=replace(about, technology=replace(about.technology, contents=contents))
    )


def with_target(record: Process, directory: Directory, amount: float, unit: str) -> Process:
    """States a system's one reference flow in the way that exchange formats know."""
    contents, about = contents_of(record), record.description
    [flow] = contents.reference_flows
    column = directory.column(flow.process, flow.product) if flow.product else None
    at = column.product.first.position if column else None
    contents = replace(contents, reference_process=flow.process, reference_exchange=at)
    name = column.flow.name if column else ""
    about = replace(
        about,
        quantitative_reference=QuantitativeReference(REFERENCE_FLOW, name, amount, unit),
        technology=replace(about.technology, contents=contents),
    )
    return replace(record, description=about)
