"""The contents of product systems, roll-ups and averages, under the ids of an export."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from msgspec.structs import replace

from cradlegraph.graph_model.records.nomenclatures import DEMANDING_ROLES
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.study.average import AverageMember
from cradlegraph.graph_model.records.study.choices import NO_CHOICES
from cradlegraph.graph_model.records.study.contents import (
    IntermediateFlow,
    ProcessContents,
    ReferenceFlow,
    RollUpRecipe,
)
from cradlegraph.loaders.exporting.collection import Losses

_NamesProduct = TypeVar("_NamesProduct", ReferenceFlow, RollUpRecipe, AverageMember)


class Renamer:
    """Gives the contents of a process the ids of an export.

    `processes` and `ids` go by uid. `product_key` is empty for what a process does not make.
    """

    def __init__(
        self,
        processes: Mapping[str, SubgraphProcess],
        ids: Mapping[str, str],
        product_key: Callable[[str, str], str],
        losses: Losses,
    ) -> None:
        self._processes = processes
        self._ids = ids
        self._product_key = product_key
        self._losses = losses
        self._by_key = {(at, p.key): p for p in processes.values() for at in (p.database, "")}

    def rename(self, owner: SubgraphProcess, contents: ProcessContents) -> ProcessContents:
        self._report(owner, contents)

        def new_id(key: str) -> str:
            return self._ids[member.uid] if (member := self._member(owner, key)) else key

        def with_new_ids(record: _NamesProduct) -> _NamesProduct:
            member = self._member(owner, record.process)
            product = self._product_key(member.uid, record.product) if member else ""
            return replace(
                record, process=new_id(record.process), product=product or record.product
            )

        if roll_up := contents.roll_up:
            roll_up = replace(roll_up, recipe=with_new_ids(roll_up.recipe), fingerprint="")
        if average := contents.average:
            members = tuple(map(with_new_ids, average.recipe.members))
            recipe = replace(average.recipe, members=members)
            average = replace(average, recipe=recipe, fingerprint="")
        flows = tuple(
            IntermediateFlow(
                new_id(flow.source_process),
                flow.source_exchange,
                new_id(flow.destination_process),
                flow.destination_exchange,
            )
            for flow in contents.flows
        )
        return replace(
            contents,
            members=tuple(map(new_id, contents.members)),
            flows=flows,
            reference_process=new_id(contents.reference_process),
            reference_flows=tuple(map(with_new_ids, contents.reference_flows)),
            stages=tuple(replace(s, process=new_id(s.process)) for s in contents.stages),
            choices=NO_CHOICES,
            follows_database=False,
            links=(),
            roll_up=roll_up,
            average=average,
        )

    def _member(self, owner: SubgraphProcess, key: str) -> SubgraphProcess | None:
        return self._by_key.get((owner.database, key)) or self._by_key.get(("", key))

    def _report(self, owner: SubgraphProcess, contents: ProcessContents) -> None:
        if contents.choices:
            what = "A product system's allocation, recycling and other choices are left out."
            self._losses.add(what, owner.label, changes_results=True)
        if not contents.roll_up and any(
            f.source_flow != f.destination_flow for f in contents.flows
        ):
            what = "A product system links flows of different names, which other tools may not."
            self._losses.add(what, owner.label, changes_results=True)
        if contents.follows_database and not self._is_current(owner, contents):
            what = "A product system's members have changed since it was saved. Save it again."
            self._losses.add(what, owner.label, changes_results=True)
        if contents.derived:
            linked = {link.exchange for link in owner.links}
            if any(e.role in DEMANDING_ROLES and e.position not in linked for e in owner.exchanges):
                kind = "An average" if contents.average else "A roll-up"
                what = f"{kind} has cut-offs, which another tool may link to providers."
                self._losses.add(what, owner.label, changes_results=True)

    def _is_current(self, owner: SubgraphProcess, contents: ProcessContents) -> bool:
        """Whether the flows that it records are still there, and unless it chose them, the same."""
        with_chosen_links = {link.consumer for link in contents.links}
        for flow in contents.flows:
            consumer, at = self._member(owner, flow.destination_process), flow.destination_exchange
            flow_at = {e.position: e.flow for e in consumer.exchanges} if consumer else {}
            if not consumer or flow_at.get(at) != flow.destination_flow:
                return False
            stored = {self._processes[k.provider].key for k in consumer.links if k.exchange == at}
            is_free = contents.choices.swaps or consumer.key in with_chosen_links
            if stored - {flow.source_process} and not is_free:
                return False
        return True
