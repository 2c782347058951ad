export interface WeightedLink {
  source: string;
  target: string;
  value: number;
}

/** A link this much lighter than the heaviest runs backwards rather than add a column. */
const SLIGHT = 0.02;

/** The nodes that supply `id` at any depth, and itself. */
export function upstreamOf(id: string, links: readonly WeightedLink[]): Set<string> {
  const upstream = new Set([id]);
  for (const consumer of upstream) {
    for (const link of links) if (link.target === consumer) upstream.add(link.source);
  }
  return upstream;
}

/** Puts the root in column 0 and suppliers after their consumers. Light links break the loops. */
export function assignColumns(root: string, links: readonly WeightedLink[]): Map<string, number> {
  const heaviest = [...links].sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const columns = new Map([[root, 0]]);
  const forward: WeightedLink[] = [];
  const joining = () => heaviest.find((l) => columns.has(l.target) && !columns.has(l.source));
  for (let link = joining(); link; link = joining()) {
    columns.set(link.source, 0);
    forward.push(link);
  }
  const slight = SLIGHT * Math.abs(heaviest[0]?.value ?? 0);
  for (const link of heaviest) {
    if (Math.abs(link.value) <= slight) break;
    if (!upstreamOf(link.source, forward).has(link.target)) forward.push(link);
  }
  let moved = true;
  while (moved) {
    moved = false;
    for (const { source, target } of forward) {
      const least = (columns.get(target) ?? 0) + 1;
      if ((columns.get(source) ?? 0) < least) {
        columns.set(source, least);
        moved = true;
      }
    }
  }
  return columns;
}
