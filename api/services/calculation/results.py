"""The cumulative result of one demand, always from the current revision."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np

from cradlegraph.api.services.calculation.models import AS_STORED, Demand, model_for
from cradlegraph.api.services.core.cache import Cached
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import Node, find_process
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.calculation.demand import calculate, choose_column, inventory
from cradlegraph.compute.results import InventoryFlow, Result, Score
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.calculation import (
    Calculation,
    MethodGap,
    StoredRange,
    StoredResult,
)
from cradlegraph.graph_model.store import results
from cradlegraph.graph_model.store.derived_processes import depending_on_everything
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.write.amounts import downstream

_STALE = Cached[frozenset[str]]("stale results", 20)


def result_of(
    workspace: Workspace,
    view: View,
    process: Node[Process],
    demand: Demand,
    omitting: Container[str] = (),
) -> Result:
    solved = model_for(workspace, view, process, demand)
    column = choose_column(solved, process.uid, demand.product)
    return calculate(solved, column, demand.amount, demand.unit, omitting=omitting)


def find_result(
    workspace: Workspace, reference: str, database: str | None, demand: Demand = AS_STORED
) -> Result:
    def reading(view: View) -> Result:
        name = choose_database(view, database).name
        return result_of(
            workspace, view, find_process(view, name, reference, demand.product), demand
        )

    return workspace.read(reading)


@dataclass(frozen=True)
class WrittenResult:
    record: StoredResult
    calculation: Calculation
    is_stale: bool
    product: Flow
    flows: dict[str, Flow]

    def scores(self) -> list[Score]:
        pairs = zip(self.calculation.indicators, self.record.scores, strict=True)
        return [Score(i.method, i.category, score, i.unit) for i, score in pairs]

    def ranges(self) -> list[StoredRange]:
        return [
            StoredRange(own.method, own.category, own.unit, found)
            for k, own in enumerate(self.calculation.indicators)
            if (found := self.record.range_at(k))
        ]

    def uncharacterised(self) -> list[MethodGap]:
        return list(map(MethodGap, self.calculation.methods, self.record.uncharacterised_by_method))

    def inventory(self) -> tuple[InventoryFlow, ...] | None:
        if self.record.inventory is None:
            return None
        net_outputs = np.frombuffer(self.record.inventory, dtype="<f8")
        present = np.flatnonzero(net_outputs).tolist()
        keys = [self.calculation.flows[k] for k in present]
        if not all(key in self.flows for key in keys):  # A stale result's flows may be gone.
            return None
        covered = [self.calculation.characterised[k] for k in present]
        return inventory([self.flows[key] for key in keys], net_outputs[present], covered)


def stored_results(
    view: View,
    database: str,
    uids: Sequence[str],
    allocation: AllocationMethod,
    workspace: Workspace,
) -> dict[str, list[WrittenResult]]:
    found: dict[str, list[WrittenResult]] = {uid: [] for uid in uids}
    if calculation := results.calculation(view, database, allocation):
        stale = _stale(workspace, view, database, calculation)
        stored = results.results_of(view, database, uids, allocation)
        keys = {*calculation.flows, *(r.product for own in stored.values() for r in own)}
        flows = extraction.flows(view, database, list(keys))
        for uid, own in stored.items():
            found[uid] = [
                WrittenResult(
                    r, calculation, stale is None or uid in stale, flows[r.product], flows
                )
                for r in own
            ]
    return found


def _stale(
    workspace: Workspace, view: View, database: str, calculation: Calculation
) -> frozenset[str] | None:
    """The processes that changed amounts reach. None if all results are stale."""
    databases = view.with_backgrounds(database)
    if not (edited := view.edits_since(databases, calculation.basis)):
        return None if edited is None else frozenset()
    if calculation.allocation is AllocationMethod.SUBSTITUTION:
        return None  # No link leads to what a co-product displaces.

    def reached() -> frozenset[str]:
        return downstream(view, database, {*edited, *depending_on_everything(view, database)})

    return workspace.cache.get(_STALE, view, databases, reached, key=calculation.basis)
