export interface Point {
  x: number;
  y: number;
}

const point = (x: number, y: number) => `${x.toFixed(1)},${y.toFixed(2)}`;

function curveThrough(points: readonly Point[], shift: number): string {
  return points
    .map(({ x, y }, index) => {
      const last = points[index - 1];
      if (!last) return point(x, y + shift);
      const half = (last.x + x) / 2;
      return `C${point(half, last.y + shift)} ${point(half, y + shift)} ${point(x, y + shift)}`;
    })
    .join("");
}

/** The outline of a ribbon whose middle runs through the points. */
export function ribbonPath(points: readonly Point[], thickness: number): string {
  return `M${curveThrough(points, -thickness / 2)}L${curveThrough([...points].reverse(), thickness / 2)}Z`;
}

/** How far beyond a bar the middle of a turning link lies. */
export const turnRadius = (thickness: number) => thickness / 2 + 10;

function turn(from: Point, to: Point, offset: number): string {
  const x = from.x + offset;
  const radius = Math.min(Math.abs(offset), Math.abs(to.y - from.y) / 2);
  const dx = Math.sign(offset) * radius;
  const dy = Math.sign(to.y - from.y) * radius;
  const out = `L${point(x - dx, from.y)}Q${point(x, from.y)} ${point(x, from.y + dy)}`;
  return `${out}L${point(x, to.y - dy)}Q${point(x, to.y)} ${point(x - dx, to.y)}L${point(to.x, to.y)}`;
}

/** The middle line of a link that leaves to the left, runs back, and arrives from the right. */
export function backLinkPath(from: Point, lane: Point[], to: Point, thickness: number): string {
  const [first = from, last = to] = [lane[0], lane.at(-1)];
  const offset = turnRadius(thickness);
  const back = `L${curveThrough(lane, 0)}`;
  return `M${point(from.x, from.y)}${turn(from, first, -offset)}${back}${turn(last, to, offset)}`;
}
