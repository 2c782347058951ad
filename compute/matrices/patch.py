"""Matrices that differ from others in a few columns or providers, without building them afresh."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Matrix
from cradlegraph.compute.columns import columns_for, outline
from cradlegraph.compute.matrices.build import Builder, Counting, Matrices, Notes
from cradlegraph.compute.planning.plan import Plan
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.reference.flow import Flow


def with_plans(
    old: Matrices,
    plans: Sequence[Plan],
    gone: Collection[int],
    flows: Mapping[str, Flow],
    counting: Counting,
) -> Matrices:
    """The plans' columns replace the old ones or follow them. Those `gone` have no amount now."""
    columns, index, filled = list(old.columns), old.index, set(gone)
    for column in (c for plan in plans for c in columns_for(plan.process, plan.products, flows)):
        if (at := index.get(column.key)) is None:
            index = dict(index) if index is old.index else index
            at = index[column.key] = len(columns)
            columns.append(column)
        elif column.product.is_treatment != columns[at].product.is_treatment:
            raise InvalidRequestError(
                f"With these changes, {column.label} has a product of the opposite sign, which "
                "would turn a product into a treatment or the reverse. Keep its sign."
            )
        columns[at] = column
        filled.add(at)
    supplying = {plan.process.uid for plan in plans if plan.products}
    productless = [process for process in old.productless if process.uid not in supplying]
    productless += [outline(plan.process) for plan in plans if not plan.products]
    new = Builder(columns, index, flows, counting, old).build(plans, productless)
    order = sorted(filled)
    others = old.other_suppliers.keys() | new.other_suppliers.keys()
    return replace(
        new,
        technosphere=_spliced(old.technosphere, new.technosphere, order),
        biosphere=_spliced(old.biosphere, new.biosphere, order),
        unlinked=_spliced(old.unlinked, new.unlinked, order),
        notes={k: notes for k, notes in old.notes.items() if k not in filled} | new.notes,
        unusable={k: why for k, why in old.unusable.items() if k not in filled}
        | dict.fromkeys(gone, "no longer has an amount of this product, which is left out")
        | new.unusable,
        other_suppliers={
            flow: old.other_suppliers.get(flow, set()) | new.other_suppliers.get(flow, set())
            for flow in others
        },
    )


def _spliced(before: Matrix, after: Matrix, columns: list[int]) -> Matrix:
    """`after` has entries only in those columns, among which are all that `before` lacks."""
    width = before.shape[1]
    counts = np.diff(after.indptr)
    kept = np.ones(width, dtype=bool)
    kept[[k for k in columns if k < width]] = False
    counts[:width][kept] = np.diff(before.indptr)[kept]
    parts: list[tuple[Matrix, slice]] = []
    done = 0
    for k in columns:
        parts.append((before, slice(before.indptr[min(done, width)], before.indptr[min(k, width)])))
        parts.append((after, slice(after.indptr[k], after.indptr[k + 1])))
        done = k + 1
    parts.append((before, slice(before.indptr[min(done, width)], None)))
    amounts = np.concatenate([matrix.data[span] for matrix, span in parts])
    rows = np.concatenate([matrix.indices[span] for matrix, span in parts], dtype=np.int32)
    starts = np.concatenate(([0], np.cumsum(counts)), dtype=np.int32)
    return sparse.csc_array((amounts, rows, starts), shape=after.shape)


def with_providers(
    old: Matrices, moves: Mapping[int, int], exempt: Mapping[int, Collection[int]]
) -> Matrices:
    """Whoever bought from a column buys from another, but for the consumers `exempt` from that."""
    if not moves:
        return old
    target = np.arange(len(old.columns), dtype=old.technosphere.indices.dtype)
    target[list(moves)] = list(moves.values())
    rows, starts = target[old.technosphere.indices], old.technosphere.indptr
    for provider, consumers in exempt.items():
        for own in (slice(starts[k], starts[k + 1]) for k in consumers):
            rows[own][old.technosphere.indices[own] == provider] = provider
    technosphere = sparse.csc_array(
        (old.technosphere.data.copy(), rows, starts.copy()), shape=old.technosphere.shape
    )
    technosphere.sum_duplicates()
    technosphere.eliminate_zeros()

    def moved(column: int, notes: Notes) -> Notes:
        def now(provider: int) -> int:
            return provider if column in exempt.get(provider, ()) else moves.get(provider, provider)

        if not (notes.link_gaps or notes.purchases):
            return notes
        return replace(
            notes,
            link_gaps=[pair for pair in notes.link_gaps if now(pair[0]) == pair[0]],
            purchases=[
                own
                if own.provider is None or own.provider not in moves
                else replace(own, provider=now(own.provider))
                for own in notes.purchases
            ],
        )

    return replace(
        old, technosphere=technosphere, notes={k: moved(k, notes) for k, notes in old.notes.items()}
    )
