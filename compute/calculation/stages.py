"""A product system's burden by life-cycle stage."""

from collections import defaultdict

import numpy as np
from scipy import sparse

from ..arrays import Floats, Matrix, net_of
from ..matrices.solved import SolvedModel
from ..solving.solver import solver_of

UNASSIGNED = "Not assigned"


def has_stages(solved: SolvedModel) -> bool:
    notes = solved.model.matrices.notes
    return bool(solved.model.required) and (
        bool(solved.model.stages) or any(each.staged for each in notes.values())
    )


def by_stage(
    solved: SolvedModel, technosphere: Matrix, direct: Floats, root: int, supply: Floats
) -> dict[str, Floats]:
    """Splits the root's unit burden by stage. A burden counts in that of the nearest link below it.

    `direct` has a row for each column, and `supply` must be that of the same `technosphere`.
    """
    exchanges = sparse.coo_array(technosphere)
    rows, columns, staged = exchanges.row, exchanges.col, solved.model.stages
    is_staged = np.isin(rows, list(staged))
    into = np.bincount(rows, exchanges.data * supply[columns] * is_staged, len(supply))
    delivered = [(stage, column, float(into[column])) for column, stage in staged.items()]
    unstaged = sparse.lil_array(technosphere.shape)
    for column, notes in solved.model.matrices.notes.items():
        for demand in notes.staged:
            if demand.provider not in staged and demand.provider not in solved.left_out:
                amount = demand.amount * float(supply[column])
                delivered.append((demand.stage, demand.provider, amount))
                unstaged[demand.provider, column] += demand.amount
    rest = sparse.csc_array((exchanges.data * ~is_staged, (rows, columns)), technosphere.shape)
    rest = net_of(rest, sparse.csc_array(unstaged))
    upto_next = solver_of(rest, "Split by stage").cumulative(direct)
    totals: dict[str, Floats] = defaultdict(lambda: np.zeros(direct.shape[1]))
    for stage, column, amount in delivered:
        totals[stage] = totals[stage] + amount * upto_next[column]
    if upto_next[root].any():
        totals[UNASSIGNED] = totals[UNASSIGNED] + upto_next[root]
    return {stage: totals[stage] for stage in sorted(totals, key=_order)}


def _order(stage: str) -> tuple[int, bool, str]:
    usual = ("extraction", "manufacture", "transport", "use", "end of life")
    plain = stage.casefold().replace("_", " ").replace("-", " ")
    return (usual.index(plain) if plain in usual else len(usual)), stage == UNASSIGNED, plain
