"""What passes between the members of a calculated system, and across its boundary."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from ..calculation.stages import UNASSIGNED, has_stages
from ..columns import Column, is_member
from ..traversal.chain import Chain, in_own_unit

SEVERAL = "Several stages"


@dataclass(frozen=True)
class SystemFlow:
    """A product or a treatment, for one functional unit. Processes go by their stored uids."""

    provider: Column
    consumer: str
    amount: float  # in the unit of the provider's exchange
    weight: float  # the size of the burden that comes with it

    @property
    def source(self) -> str:
        return self.provider.process.stored_uid

    @property
    def is_inside(self) -> bool:
        return is_member(self.provider.process)

    @property
    def unit(self) -> str:
        return self.provider.product.first.unit


class SystemFlows:
    """The flows of a system, taken from the matrix that was solved so that every choice shows."""

    def __init__(self, chain: Chain) -> None:
        solved = self._solved = chain.solved
        self.root = solved.columns[chain.root].process.stored_uid
        inside = [
            k for k in solved.upstream(chain.root).tolist() if is_member(solved.columns[k].process)
        ]
        self._inputs = {k: chain.inputs(k, float(chain.supply[k])) for k in (chain.root, *inside)}
        self.direct: dict[str, float] = defaultdict(float)
        self.cut_offs: dict[str, set[int]] = defaultdict(set)
        merged: dict[tuple[object, ...], SystemFlow] = {}
        for column, inputs in self._inputs.items():
            uid = solved.columns[column].process.stored_uid
            self.direct[uid] += float(chain.value.direct[column] * chain.supply[column])
            entries = slice(*solved.cut_offs.indptr[column : column + 2])
            self.cut_offs[uid].update(solved.cut_offs.indices[entries].tolist())
            for k, needed in inputs:
                provider = solved.columns[k]
                amount, weight = in_own_unit(solved, k, needed), chain.weight(k, needed)
                process = provider.process
                key = (uid, process.stored_uid, is_member(process), provider.flow.key)
                if old := merged.get(key):
                    amount, weight = amount + old.amount, weight + old.weight
                merged[key] = SystemFlow(provider, uid, amount, weight)
        self.deliveries = sorted((d for d in merged.values() if d.amount), key=lambda d: -d.weight)
        self.into: dict[str, list[SystemFlow]] = defaultdict(list)
        for delivery in self.deliveries:
            self.into[delivery.consumer].append(delivery)
        self.stages = self._stages(chain.root) if has_stages(solved) else {}

    def _stages(self, root: int) -> dict[str, str]:
        """Returns each member's stage. One with none of its own is in those of its consumers."""
        model, by_uid = self._solved.model, defaultdict[str, set[str]](set)
        waiting, seen = [(root, UNASSIGNED)], set()
        for column, stage in waiting:
            if (column, stage) in seen or column not in self._inputs:
                continue
            seen.add((column, stage))
            by_uid[self._solved.columns[column].process.stored_uid].add(stage)
            notes = model.matrices.notes.get(column)
            for k, _ in self._inputs[column]:
                given = [s.stage for s in notes.staged if s.provider == k] if notes else []
                stages = [model.stages[k]] if k in model.stages else given or [stage]
                waiting += [(k, name) for name in stages]
        return {uid: SEVERAL if len(names) > 1 else min(names) for uid, names in by_uid.items()}

    def by_weight(self) -> list[str]:
        """Ranks the members that the system draws on, each after one of its consumers."""
        ranked: dict[str, None] = {}
        waiting = [(False, -d.weight, d.source) for d in self.into[self.root] if d.is_inside]
        heapify(waiting)
        while waiting:
            if (uid := heappop(waiting)[2]) not in ranked:
                ranked[uid] = None
                for delivery in (delivery for delivery in self.into[uid] if delivery.is_inside):
                    heappush(waiting, (True, -delivery.weight, delivery.source))
        return list(ranked)
