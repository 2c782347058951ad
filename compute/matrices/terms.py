"""The matrices taken apart: each entry is a sum of terms, and each term follows one exchange.

Sampling and sensitivity vary the amounts of the exchanges, and so work on the terms.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Indices, Whole
from ..planning.formulas import Definitions

BY_TERM = ("parts", "rows", "columns", "weights", "exchanges")
BY_EXCHANGE = ("owners", "positions", "amounts", "providers", "is_given", "labels")


class Part(IntEnum):
    """What a term is added to."""

    TECHNOSPHERE = 0
    BIOSPHERE = 1
    OUTPUT = 2  # A column is divided by the sum of these, which is 1 as the data stands.
    UNLINKED = 3  # Only summed, since it adds nothing to a score that could be sampled.


@dataclass(frozen=True)
class Terms:
    """Arrays by term, and then by exchange. A term is its weight times its exchange's amount."""

    parts: NDArray[np.int8]
    rows: Whole
    columns: Whole
    weights: Floats
    exchanges: Whole

    owners: Whole  # the first column of the exchange's process
    positions: Whole
    amounts: Floats
    providers: Whole  # the column that it is linked to, or -1
    is_given: Flags  # a product's amount or a reference flow, which gets no assumed distribution
    labels: Whole  # an index into `all_labels`

    all_labels: list[tuple[str, str]]  # a flow's key and a unit
    definitions: dict[int, Definitions]  # the formulas of each process that has any, by owner

    def only(self, chosen: Flags | Indices) -> "Terms":
        """Returns the chosen terms, with all the exchanges."""
        return replace(self, **self._select(BY_TERM, chosen))

    def replace_columns(self, columns: Collection[int], new: "Terms") -> "Terms":
        """Drops the terms of those columns and appends the new. No exchange changes its number."""
        rest = self.only(~np.isin(self.columns, list(columns)))
        new = replace(
            new,
            exchanges=new.exchanges + len(self.amounts),
            labels=new.labels + len(self.all_labels),
        )
        arrays: dict[str, Any] = {
            name: np.concatenate((getattr(rest, name), getattr(new, name)))
            for name in BY_TERM + BY_EXCHANGE
        }
        definitions = {k: formulas for k, formulas in self.definitions.items() if k not in columns}
        return Terms(
            **arrays,
            all_labels=self.all_labels + new.all_labels,
            definitions=definitions | new.definitions,
        )

    def apply_edits(self, edited: "Terms") -> "Terms":
        """Replaces some processes in place, so that all is in the order of a new build."""
        joined = self.replace_columns(set(edited.columns.tolist()), edited)
        outdated = np.flatnonzero(np.isin(self.owners, edited.columns))
        order = np.argsort(joined.owners, kind="stable")
        order = order[~np.isin(order, outdated)]
        renumbered = np.empty(len(joined.owners), np.int32)
        renumbered[order] = np.arange(len(order))
        return replace(
            joined,
            **joined._select(BY_EXCHANGE, order),
            exchanges=renumbered[joined.exchanges],
            definitions=dict(sorted(joined.definitions.items())),
        ).only(np.argsort(joined.columns, kind="stable"))

    def _select(self, names: tuple[str, ...], chosen: Flags | Indices) -> dict[str, Any]:
        return {name: getattr(self, name)[chosen] for name in names}
