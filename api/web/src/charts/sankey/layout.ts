/**
 * A Sankey layout with the demand on the left. d3-sankey refuses loops and negative values, and
 * keeps no room for labels. Here each label has its own room above its bar, so none can collide.
 */

import { sum } from "../scale";
import { assignColumns, upstreamOf, type WeightedLink } from "./columns";
import { backLinkPath, type Point, ribbonPath, turnRadius } from "./ribbons";
import { middle, type Slot, stackSlots, tie } from "./stack";

export interface NodeTotals {
  id: string;
  total: number;
  direct: number;
  remainder: number;
}

interface PlacedNode<N> {
  node: N;
  x: number;
  y: number;
  height: number;
  direct: { y: number; height: number };
  remainder: { y: number; height: number };
}

interface PlacedLink<L> {
  link: L;
  thickness: number;
  /** An outline to fill or, for a link that runs back, a line to stroke. */
  path: string;
  runsBack: boolean;
  closesLoop: boolean;
}

export interface Sankey<N, L> {
  width: number;
  height: number;
  labelWidth: number;
  nodes: PlacedNode<N>[];
  links: PlacedLink<L>[];
}

export const BAR = 10;
export const STUB = 22;
const FULLEST_COLUMN = 260;
const PITCH = { least: 140, most: 300 };
const GAP = { node: 12, lane: 2, label: 14 };

interface Route<L> {
  link: L;
  source: Slot;
  target: Slot;
  thickness: number;
  /** From left to right. */
  lane: Slot[];
  runsBack: boolean;
  leavesAt: number;
  arrivesAt: number;
}

/** Places the nodes, of which the first is the demand. Labels may widen it beyond `width`. */
export function layoutSankey<N extends NodeTotals, L extends WeightedLink>(
  nodes: readonly N[],
  links: readonly L[],
  width: number,
  labelHeight: (node: N, width: number) => number,
): Sankey<N, L> {
  const columnOf = assignColumns(nodes[0]?.id ?? "", links);
  const count = Math.max(...columnOf.values()) + 1;
  const sized = nodes.map((node) => ({
    node,
    column: columnOf.get(node.id) ?? 0,
    gross: grossOf(node, links),
  }));
  const loads = Array.from({ length: count }, (_, column) =>
    sum(sized.filter((item) => item.column === column).map((item) => item.gross)),
  );
  const fullest = Math.max(...loads) || 1;
  const pixels = (value: number) => (Math.abs(value) / fullest) * FULLEST_COLUMN;

  const turning = links.filter((link) => columnOf.get(link.source) === 0);
  const left = Math.max(2, ...turning.map(({ value }) => turnRadius(pixels(value)) * 2 - 8));
  const pitch = Math.min(PITCH.most, Math.max(PITCH.least, Math.floor((width - left) / count)));
  const labelWidth = pitch - GAP.label;
  const xOf = (slot: Slot) => left + slot.column * pitch;

  const columns: Slot[][] = loads.map(() => []);
  const reserve = (column: number, height: number, headroom: number) => {
    const slot: Slot = { column, y: 0, height, headroom, ties: [] };
    columns[column]?.push(slot);
    return slot;
  };
  const bars = sized.map(({ node, column, gross }) => {
    const headroom = labelHeight(node, labelWidth) + GAP.node;
    return { node, slot: reserve(column, Math.max(pixels(gross), 2), headroom) };
  });
  const slots = new Map(bars.map(({ node, slot }) => [node.id, slot]));
  const routes = links.flatMap((link): Route<L>[] => {
    const source = slots.get(link.source);
    const target = slots.get(link.target);
    if (!source || !target) return [];
    const thickness = pixels(link.value);
    const runsBack = source.column <= target.column;
    const [from, to] = runsBack ? [source, target] : [target, source];
    const [first, last] = runsBack ? [from.column, to.column] : [from.column + 1, to.column - 1];
    const lane = Array.from({ length: last - first + 1 }, (_, step) =>
      reserve(first + step, thickness, runsBack || thickness > 2 ? 2.5 * GAP.lane : GAP.lane),
    );
    for (const slot of lane) slot.below = [from, to].find(({ column }) => column === slot.column);
    let previous = from;
    for (const slot of [...lane, to]) {
      tie(previous, slot, thickness + 0.05);
      previous = slot;
    }
    return [{ link, source, target, thickness, lane, runsBack, leavesAt: 0, arrivesAt: 0 }];
  });
  stackSlots(columns);

  const placed = bars.map(({ node, slot }) => {
    const y = attach(slot, routes);
    const direct = { y, height: pixels(node.direct) };
    const remainder = { y: y + direct.height, height: pixels(node.remainder) };
    return { node, x: xOf(slot), y: slot.y, height: slot.height, direct, remainder };
  });
  const rightEdges = routes
    .filter((route) => route.runsBack)
    .map((route) => xOf(route.target) + BAR + STUB + 2 * turnRadius(route.thickness));
  return {
    width: Math.max(left + count * pitch, ...rightEdges),
    height: Math.max(...columns.flat().map((slot) => slot.y + slot.height)) + GAP.node,
    labelWidth,
    nodes: placed,
    links: routes.map((route) => ({
      link: route.link,
      thickness: route.thickness,
      path: pathOf(route, xOf),
      runsBack: route.runsBack,
      closesLoop: route.runsBack && upstreamOf(route.link.source, links).has(route.link.target),
    })),
  };
}

/** Sums the absolute values on each side of a node, and returns the larger sum. */
function grossOf(node: NodeTotals, links: readonly WeightedLink[]): number {
  const at = (end: "source" | "target") =>
    sum(links.filter((link) => link[end] === node.id).map((link) => Math.abs(link.value)));
  return Math.max(at("target") + Math.abs(node.direct) + Math.abs(node.remainder), at("source"));
}

/** Gives each link its place on a bar. Returns where the arriving ones end. */
function attach<L>(slot: Slot, routes: readonly Route<L>[]): number {
  const before = (r: Route<L>) => middle(r.lane.at(r.runsBack ? 0 : -1) ?? r.target);
  const after = (r: Route<L>) => middle(r.lane.at(r.runsBack ? -1 : 0) ?? r.source);
  const fill = (group: Route<L>[], next: typeof before, end: "leavesAt" | "arrivesAt") => {
    let y = slot.y;
    for (const route of group.sort((a, b) => next(a) - next(b))) {
      route[end] = y + route.thickness / 2;
      y += route.thickness;
    }
    return y;
  };
  const leaving = routes.filter((route) => route.source === slot);
  const arriving = routes.filter((route) => route.target === slot);
  fill(leaving, before, "leavesAt");
  return fill(arriving, after, "arrivesAt");
}

function pathOf<L>(route: Route<L>, xOf: (slot: Slot) => number): string {
  const across = (slot: Slot, y: number, from = 0): Point[] => [
    { x: xOf(slot) + from, y },
    { x: xOf(slot) + BAR + STUB, y },
  ];
  const lane = route.lane.flatMap((slot) => across(slot, middle(slot)));
  const start = { x: xOf(route.source), y: route.leavesAt };
  if (!route.runsBack) {
    return ribbonPath(
      [...across(route.target, route.arrivesAt, BAR), ...lane, start],
      route.thickness,
    );
  }
  const end = { x: xOf(route.target) + BAR + STUB, y: route.arrivesAt };
  return `${backLinkPath(start, lane, end, route.thickness)}h${-STUB}`;
}
