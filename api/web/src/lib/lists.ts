import type { Cell } from "./download";

function normalise(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

/** Whether every word of the filter is somewhere in the cells' text. */
export function matchesFilter(cells: readonly Cell[], filter: string): boolean {
  const text = normalise(cells.filter((cell) => typeof cell === "string").join(" "));
  return normalise(filter)
    .split(/\s+/)
    .every((word) => text.includes(word));
}

export function compareCells(a: Cell, b: Cell): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return String(a ?? "").localeCompare(String(b ?? ""), "en");
}

/** Removes the item if the list has it, and adds it otherwise. */
export function toggleItem<Item>(list: readonly Item[], item: Item): Item[] {
  return list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
}

export const sameName = (a: string, b: string) => a.trim().toLowerCase() === b.trim().toLowerCase();
