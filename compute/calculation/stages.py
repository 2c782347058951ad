"""A product system's burden by life-cycle stage."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Floats, Matrix, net_of
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.solving.solver import solver_of

UNASSIGNED = "Not assigned"


def has_stages(solved: SolvedModel) -> bool:
    notes = solved.model.matrices.notes
    return bool(solved.model.required) and (
        bool(solved.model.stages) or any(each.staged for each in notes.values())
    )


def by_stage(
    solved: SolvedModel, technosphere: Matrix, direct: Floats, root: int, supply: Floats
) -> dict[str, Floats]:
    """For one unit of the root. A burden counts in the stage of the nearest link below it.

    `direct` has a row for each column, and `supply` must be that of the same `needs`.
    """
    exchanges = sparse.coo_array(technosphere)
    staged = solved.model.stages
    is_staged = np.isin(exchanges.row, list(staged))
    into = np.bincount(
        exchanges.row, exchanges.data * supply[exchanges.col] * is_staged, len(supply)
    )
    delivered = [(stage, column, float(into[column])) for column, stage in staged.items()]
    unstaged = sparse.lil_array(technosphere.shape)
    for column, notes in solved.model.matrices.notes.items():
        for own in notes.staged:
            if own.provider not in staged and own.provider not in solved.left_out:
                delivered.append((own.stage, own.provider, own.amount * float(supply[column])))
                unstaged[own.provider, column] += own.amount
    rest = sparse.csc_array(
        (exchanges.data * ~is_staged, (exchanges.row, exchanges.col)), technosphere.shape
    )
    rest = net_of(rest, sparse.csc_array(unstaged))
    upto_next = solver_of(rest, "Split by stage").cumulative(direct)
    found: dict[str, Floats] = defaultdict(lambda: np.zeros(direct.shape[1]))
    for stage, column, amount in delivered:
        found[stage] = found[stage] + amount * upto_next[column]
    if upto_next[root].any():
        found[UNASSIGNED] = found[UNASSIGNED] + upto_next[root]
    return {stage: found[stage] for stage in sorted(found, key=_order)}


def _order(stage: str) -> tuple[int, bool, str]:
    usual = ("extraction", "manufacture", "transport", "use", "end of life")
    plain = stage.casefold().replace("_", " ").replace("-", " ")
    return (usual.index(plain) if plain in usual else len(usual)), stage == UNASSIGNED, plain
