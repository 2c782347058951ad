import { sum } from "../scale";

/** The space in a column for a node, or for a link that passes through. */
export interface Slot {
  column: number;
  /** The top of the bar or the ribbon. */
  y: number;
  height: number;
  /** What is kept free above it. */
  headroom: number;
  /** The bar that a turning link keeps just below, where it crosses no label. */
  below?: Slot;
  ties: { to: Slot; weight: number }[];
}

const SWEEPS = 12;
export const middle = (slot: Slot) => slot.y + slot.height / 2;

export function tie(one: Slot, other: Slot, weight: number): void {
  one.ties.push({ to: other, weight });
  other.ties.push({ to: one, weight });
}

/** Orders and places each column's slots near those that they are tied to, with no overlap. */
export function stackSlots(columns: Slot[][]): void {
  for (const [index, column] of columns.entries()) placeColumn(column, (to) => to.column < index);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const column of sweep % 2 ? columns : [...columns].reverse())
      placeColumn(column, () => true);
  }
  const slots = columns.flat();
  const top = Math.min(...slots.map((slot) => slot.y - slot.headroom));
  for (const slot of slots) slot.y -= top;
}

function placeColumn(column: Slot[], counts: (to: Slot) => boolean): void {
  const targets = column.map((slot) => {
    const ties = slot.ties.filter(({ to }) => counts(to));
    const weight = sum(ties.map((edge) => edge.weight));
    const pull = sum(ties.map((edge) => edge.weight * middle(edge.to)));
    return { slot, weight: weight || 1e-3, at: weight ? pull / weight : middle(slot) };
  });
  const targetOf = new Map(targets.map(({ slot, at }) => [slot, at]));
  const rank = (slot: Slot) => targetOf.get(slot.below ?? slot) ?? 0;
  const isBelow = (slot: Slot) => Number(!!slot.below);
  targets.sort((a, b) => rank(a.slot) - rank(b.slot) || isBelow(a.slot) - isBelow(b.slot));
  // Slots that would overlap join into a block, placed at the weighted mean of their targets.
  const blocks: { slots: Slot[]; top: number; height: number; weight: number }[] = [];
  for (const { slot, weight, at } of targets) {
    const top = at - slot.height / 2 - slot.headroom;
    let block = { slots: [slot], top, height: slot.headroom + slot.height, weight };
    let last = blocks.at(-1);
    while (last && last.top + last.height > block.top) {
      const both = last.weight + block.weight;
      block = {
        slots: [...last.slots, ...block.slots],
        top: (last.top * last.weight + (block.top - last.height) * block.weight) / both,
        height: last.height + block.height,
        weight: both,
      };
      blocks.pop();
      last = blocks.at(-1);
    }
    blocks.push(block);
  }
  for (const block of blocks) {
    let y = block.top;
    for (const slot of block.slots) {
      slot.y = y + slot.headroom;
      y = slot.y + slot.height;
    }
  }
}
