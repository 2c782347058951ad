"""Lays out the flow chart: members in one column, by stage, with outside inputs beside them.

Flows that skip a box run in lanes of their own, so that no line crosses a box at any size.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from unicodedata import east_asian_width

from cradlegraph.compute.reporting.flows import SEVERAL, SystemFlow, SystemFlows
from cradlegraph.graph_model.records.projections.subgraph import SubgraphProcess
from cradlegraph.graph_model.wording import counted
from .fields import figure

_MAX_BOXES, _MAX_ARROWS = 12, 17
_WIDTH, _LEFT, _BOX, _SIDE = 700, 130, 300, 462
_HEIGHT, _GAP, _TITLE, _LANES = 42, 16, 20, 108


@dataclass(frozen=True)
class Box:
    uid: str
    y: int
    title: str
    detail: str
    beside: list[str]
    is_waste_beside: bool


@dataclass(frozen=True)
class Band:
    stage: str
    y: int
    height: int


@dataclass(frozen=True)
class Arrow:
    path: str
    is_credit: bool


def _truncate(text: str, room: int) -> str:
    """Shortens a text to `room` average letters."""
    text, used = " ".join(text.split()), 0.0
    for at, letter in enumerate(text):
        is_wide = east_asian_width(letter) in "WF" or letter in "WM"
        used += 1.9 if is_wide else 1.3 if letter.isupper() else 1
        if used > room:
            return text[: at - 1].rstrip() + "…"
    return text


def _amount(delivery: SystemFlow, amount: float) -> str:
    return f"{figure(amount, 3)} {delivery.unit} {delivery.provider.flow.name}"


class FlowChart:
    width, left, box_width, box_height, side = _WIDTH, _LEFT, _BOX, _HEIGHT, _SIDE

    def __init__(
        self,
        flows: SystemFlows,
        ranked: Sequence[str],
        members: Mapping[str, SubgraphProcess],
        stages: Sequence[str],
        function: str,
    ) -> None:
        """Lays it out. `ranked` has the weightiest members first, and `stages` are in order."""
        self._flows, self._drawn = flows, set(ranked[:_MAX_BOXES])
        self._numbers = {uid: k for k, uid in enumerate(ranked, 1)}
        self.left_out = len(ranked) - len(self._drawn)
        self.boxes: list[Box] = []
        self.bands: list[Band] = []
        places = {stage: k for k, stage in enumerate((SEVERAL, *stages))}
        order = list(self._upstream_first(flows.root, {flows.root}))
        order.remove(flows.root)
        order.sort(key=lambda uid: places.get(flows.stages.get(uid, ""), len(places)))
        y = 26
        for stage, uids in groupby(order, lambda uid: flows.stages.get(uid, "")):
            top, y = y, y + (_TITLE if stage else _GAP // 2)
            for uid in uids:
                member = members[uid]
                place = f", {_truncate(member.location, 9)}" if member.location else ""
                title = _truncate(f"{self._numbers[uid]}. {member.name}", 47 - len(place)) + place
                self.boxes.append(Box(uid, y, title, self._supplied(uid), *self._beside(uid)))
                y += _HEIGHT + _GAP
            self.bands.append(Band(_truncate(stage, 26), top, y - top - _GAP // 2))
            y -= 4
        self.boundary = y
        last = _truncate(function, 56)
        self.function = Box(flows.root, y + 18, "Functional unit", last, *self._beside(flows.root))
        self.height = self.function.y + _HEIGHT + 4
        main, self.minor_flows = self._main_flows()
        self.arrows = list(self._arrows([*self.boxes, self.function], main))

    def _is_drawn(self, delivery: SystemFlow) -> bool:
        return delivery.is_inside and delivery.source in self._drawn

    def _upstream_first(self, uid: str, seen: set[str]) -> Iterator[str]:
        """Orders members: the weightiest provider just before its consumer, treatments after."""
        drawn = [d for d in self._flows.into[uid] if self._is_drawn(d)]
        for is_treatment in (False, True):
            for d in reversed(drawn):
                if d.provider.product.is_treatment is is_treatment and d.source not in seen:
                    seen.add(d.source)
                    yield from self._upstream_first(d.source, seen)
            if not is_treatment:
                yield uid

    def _supplied(self, uid: str) -> str:
        supplies = [d for d in self._flows.deliveries if d.is_inside and d.source == uid]
        first = supplies[0].provider
        total = sum(d.amount for d in supplies if d.provider.flow.key == first.flow.key)
        others = len({d.provider.flow.key for d in supplies}) - 1
        more = f" (+{counted(others, 'product')})" if others else ""
        verb = "treats " if first.product.is_treatment else ""
        return _truncate(verb + _amount(supplies[0], total), 56 - len(more)) + more

    def _beside(self, uid: str) -> tuple[list[str], bool]:
        rest = [d for d in self._flows.into[uid] if not self._is_drawn(d)]
        cut_off = len(self._flows.cut_offs[uid])
        lines = []
        for d in rest[: 2 if cut_off or len(rest) > 3 else 3]:
            mark = f" [{self._numbers[d.source]}]" if d.is_inside else ""
            verb = "to treat: " if d.provider.product.is_treatment else ""
            lines.append(_truncate(verb + _amount(d, d.amount), 46 - len(mark)) + mark)
        counts = {"more": len(rest) - len(lines), "cut off": cut_off}
        if summary := " · ".join(f"{n:,} {what}" for what, n in counts.items() if n):
            lines.append(summary)
        return lines, bool(rest) and all(d.provider.product.is_treatment for d in rest)

    def _main_flows(self) -> tuple[list[SystemFlow], int]:
        """Chooses the flows to draw, with each box's weightiest, and counts the others."""
        root, boxes = self._flows.root, {*self._drawn, self._flows.root}
        every = [
            d
            for d in self._flows.deliveries
            if self._is_drawn(d) and d.consumer in boxes - {d.source}
        ]
        first = {d.source: d for d in reversed(every)}
        needed = [d for d in every if first[d.source] is d or d.consumer == root]
        others = [d for d in every if d not in needed]
        drawn = needed + others[: max(_MAX_ARROWS - len(needed), 0)]
        return drawn, len(every) - len(drawn)

    def _arrows(self, boxes: list[Box], deliveries: list[SystemFlow]) -> Iterator[Arrow]:
        rows = {box.uid: row for row, box in enumerate(boxes)}
        ends: dict[tuple[int, int], bool] = {}
        for delivery in deliveries:
            pair = (rows[delivery.source], rows[delivery.consumer])
            pair = pair[::-1] if delivery.provider.product.is_treatment else pair
            ends.setdefault(pair, delivery.amount < 0)
        # All that goes into one box shares a lane, and the shortest lanes lie innermost.
        spans: dict[int, list[int]] = {}
        for start, end in ends:
            if end != start + 1:
                spans.setdefault(end, [end]).append(start)
        lanes = sorted(spans, key=lambda end: max(spans[end]) - min(spans[end]))
        step = min(18, _LANES // (len(lanes) + 1))
        for (start, end), is_credit in ends.items():
            a, b = boxes[start].y, boxes[end].y
            if end == start + 1:
                yield Arrow(f"M{_LEFT + _BOX * 3 // 4} {a + _HEIGHT}V{b}", is_credit)
                continue
            x, bend = _LEFT - 16 - step * lanes.index(end), 6 if b > a else -6
            a, b = a + _HEIGHT - 12, b + 12
            path = f"M{_LEFT} {a}H{x + 6}Q{x} {a} {x} {a + bend}V{b - bend}Q{x} {b} {x + 6} {b}"
            yield Arrow(f"{path}H{_LEFT}", is_credit)
