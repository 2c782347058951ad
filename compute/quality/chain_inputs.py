"""Chooses the processes of a supply chain whose pedigrees are examined, and plans them."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.modelling.library import Library
from cradlegraph.compute.planning.formulas import Globals
from cradlegraph.compute.planning.planner import Planner
from cradlegraph.compute.quality.chain_pedigree import gross_by_column
from cradlegraph.compute.traversal.chain import Chain
from cradlegraph.compute.uncertainty.terms import Terms, terms_of
from cradlegraph.graph_model.records.study.choices import AllocationChoice


def largest_contributors(chain: Chain, limit: int) -> list[str]:
    """Returns the uids of the stored processes whose elementary exchanges weigh most."""
    sizes, weights = gross_by_column(chain), defaultdict[str, float](float)
    # A release and an uptake of the same flow may have cancelled, so those with nothing count too.
    for column in np.flatnonzero(chain.supply).tolist():
        weights[chain.solved.columns[column].process.stored_uid] += float(sizes[column])
    return sorted(weights, key=weights.__getitem__, reverse=True)[:limit]


def terms_of_processes(solved: SolvedModel, library: Library, uids: Sequence[str]) -> Terms:
    """Returns their terms as a scenario or a product system has changed them, or else as stored."""
    model, stored, wanted = solved.model, (solved.base or solved).model, set(uids)
    plans = [plan for plan in model.plans if plan.process.stored_uid in wanted]
    planner = Planner(stored.flows, Globals(stored.parameters), stored.directory())
    choice = AllocationChoice(model.allocation)
    for process in library.processes(list(wanted - {plan.process.uid for plan in plans})):
        plans.append(planner.plan(process, process.products(), choice)[0])
    return terms_of(model, [plan for plan in plans if plan.products])
