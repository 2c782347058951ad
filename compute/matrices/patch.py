"""Changes a few columns or providers of the matrices, without building them again."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from scipy import sparse

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.reference.flow import Flow
from ..arrays import Indices, Matrix, Whole, without_zeros
from ..columns import columns_for, outline
from ..planning.plan import Plan
from .build import Builder, Counting, Matrices, Notes
from .terms import Part, Terms


def apply_plans(
    old: Matrices,
    plans: Sequence[Plan],
    gone: Collection[int],
    flows: Mapping[str, Flow],
    counting: Counting,
) -> tuple[Matrices, Terms]:
    """Returns the matrices with the plans' columns replaced or appended, and the plans' terms.

    The columns that are `gone` are products that no longer have an amount.
    """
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
    new, terms = Builder(columns, index, flows, counting, old).build(plans, productless)
    order = sorted(filled)
    others = old.other_suppliers.keys() | new.other_suppliers.keys()
    matrices = replace(
        new,
        technosphere=_splice(old.technosphere, new.technosphere, order),
        biosphere=_splice(old.biosphere, new.biosphere, order),
        unlinked=_splice(old.unlinked, new.unlinked, order),
        notes={k: notes for k, notes in old.notes.items() if k not in filled} | new.notes,
        unusable={k: why for k, why in old.unusable.items() if k not in filled}
        | dict.fromkeys(gone, "no longer has an amount of this product, which is left out")
        | new.unusable,
        other_suppliers={
            flow: old.other_suppliers.get(flow, set()) | new.other_suppliers.get(flow, set())
            for flow in others
        },
    )
    return matrices, terms


def _splice(before: Matrix, after: Matrix, columns: list[int]) -> Matrix:
    """Takes those columns from `after`, which has no other entries, and the rest from `before`."""
    width = before.shape[1]
    counts = np.diff(after.indptr)
    is_unchanged = np.ones(width, dtype=bool)
    is_unchanged[[k for k in columns if k < width]] = False
    counts[:width][is_unchanged] = np.diff(before.indptr)[is_unchanged]
    parts: list[tuple[Matrix, slice]] = []
    start = 0
    for k in columns:
        unchanged = slice(before.indptr[min(start, width)], before.indptr[min(k, width)])
        parts.append((before, unchanged))
        parts.append((after, slice(after.indptr[k], after.indptr[k + 1])))
        start = k + 1
    parts.append((before, slice(before.indptr[min(start, width)], None)))
    amounts = np.concatenate([matrix.data[span] for matrix, span in parts])
    rows = np.concatenate([matrix.indices[span] for matrix, span in parts], dtype=np.int32)
    starts = np.concatenate(([0], np.cumsum(counts)), dtype=np.int32)
    return sparse.csc_array((amounts, rows, starts), shape=after.shape)


@dataclass(frozen=True)
class Moves:
    """Swaps of provider that hold for every consumer, and so need no plan of any."""

    targets: Mapping[int, int] = field(default_factory=dict)  # the new provider, by the old
    exempt: Mapping[int, Collection[int]] = field(default_factory=dict)  # consumers who stay

    def patch_matrices(self, old: Matrices) -> Matrices:
        if not self.targets:
            return old
        before = old.technosphere
        rows = self._move_rows(before.indices, before.indptr)
        after = sparse.csc_array((before.data.copy(), rows, before.indptr.copy()), before.shape)
        after.sum_duplicates()
        notes = {k: self._patch_notes(k, notes) for k, notes in old.notes.items()}
        return replace(old, technosphere=without_zeros(after), notes=notes)

    def patch_terms(self, old: Terms, size: int) -> Terms:
        """Moves terms that are in the order of their columns, of which there are `size`."""
        if not self.targets:
            return old
        rows, is_link = old.rows.copy(), old.parts == Part.TECHNOSPHERE
        starts = np.searchsorted(old.columns[is_link], np.arange(size + 1))
        rows[is_link] = self._move_rows(rows[is_link], starts)
        return replace(old, rows=rows)

    def provider_for(self, consumer: int, old: int) -> int:
        return old if consumer in self.exempt.get(old, ()) else self.targets.get(old, old)

    def _move_rows(self, rows: Whole, starts: Whole | Indices) -> Whole:
        """Returns each entry's new provider. A column's entries begin at its place in `starts`."""
        target = np.arange(len(starts) - 1, dtype=rows.dtype)
        target[list(self.targets)] = list(self.targets.values())
        moved = target[rows]
        for provider, consumers in self.exempt.items():
            for span in (slice(starts[k], starts[k + 1]) for k in consumers):
                moved[span][rows[span] == provider] = provider
        return moved

    def _patch_notes(self, column: int, notes: Notes) -> Notes:
        if not (notes.link_gaps or notes.purchases):
            return notes

        new_provider = partial(self.provider_for, column)
        return replace(
            notes,
            link_gaps=[(k, gap) for k, gap in notes.link_gaps if new_provider(k) == k],
            guessed_links=[
                link for link in notes.guessed_links if new_provider(link.provider) == link.provider
            ],
            purchases=[
                purchase
                if purchase.provider is None or purchase.provider not in self.targets
                else replace(purchase, provider=new_provider(purchase.provider))
                for purchase in notes.purchases
            ],
        )
