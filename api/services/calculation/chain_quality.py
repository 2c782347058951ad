"""The quality of the data behind one footprint."""

from collections import defaultdict

import numpy as np

from cradlegraph.api.services.calculation.analysis import Analysis
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.quality.levels import levels_of
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.planning.formulas import Globals
from cradlegraph.compute.planning.plan import Plan
from cradlegraph.compute.planning.planner import Planner
from cradlegraph.compute.quality.chain_pedigree import ChainQuality, chain_quality, gross_by_column
from cradlegraph.compute.uncertainty.terms import terms_of
from cradlegraph.graph_model.records.reference.quality import QualitySystem
from cradlegraph.graph_model.records.study.choices import AllocationChoice
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.read.records import all_with_backgrounds
from cradlegraph.graph_model.store.read.summaries import pedigrees

# A chain in a large database reaches nearly all of it, and these carry all but a trace.
MOST_EXAMINED = 1000


def quality_of_chain(workspace: Workspace, view: View, done: Analysis) -> ChainQuality:
    chain, database = done.chain, done.process.database
    system, sizes = chain.solved, gross_by_column(chain)
    weights: dict[str, float] = defaultdict(float)
    # A release and an uptake of the same flow may have cancelled, so those with nothing count too.
    for k in np.flatnonzero(chain.supply).tolist():
        weights[system.columns[k].process.stored_uid] += float(sizes[k])
    uids = sorted(weights, key=weights.__getitem__, reverse=True)[:MOST_EXAMINED]
    databases = view.with_backgrounds(database)
    systems = all_with_backgrounds(view, database, QualitySystem)
    levels = {uid: n for name in databases for uid, n in levels_of(workspace, view, name).items()}
    terms = terms_of(system.model, _plans(view, database, system, uids))
    return chain_quality(chain, terms, pedigrees(view, database, uids), systems, levels)


def _plans(view: View, database: str, solved: SolvedModel, uids: list[str]) -> list[Plan]:
    """As a scenario or a product system has changed or copied them, and else as they are stored."""
    model, stored, wanted = solved.model, (solved.base or solved).model, set(uids)
    changed = [plan for plan in model.plans if plan.process.stored_uid in wanted]
    planner = Planner(stored.flows, Globals(stored.parameters), stored.directory())
    rest, choice = (
        wanted - {plan.process.uid for plan in changed},
        AllocationChoice(model.allocation),
    )
    plans = (
        planner.plan(process, process.products(), choice)[0]
        for process in extraction.processes(view, database, list(rest))
    )
    return [plan for plan in (*changed, *plans) if plan.products]
