export interface Point {
  x: number;
  y: number;
}

const at = (x: number, y: number) => `${x.toFixed(1)},${y.toFixed(2)}`;

function through(points: readonly Point[], shift: number): string {
  return points
    .map(({ x, y }, index) => {
      const last = points[index - 1];
      if (!last) return at(x, y + shift);
      const half = (last.x + x) / 2;
      return `C${at(half, last.y + shift)} ${at(half, y + shift)} ${at(x, y + shift)}`;
    })
    .join("");
}

/** The outline of a ribbon whose middle runs through the points. */
export function band(points: readonly Point[], thickness: number): string {
  return `M${through(points, -thickness / 2)}L${through([...points].reverse(), thickness / 2)}Z`;
}

/** How far beyond a bar the middle of a turning link lies. */
export const turnOf = (thickness: number) => thickness / 2 + 10;

function turn(from: Point, to: Point, reach: number): string {
  const x = from.x + reach;
  const radius = Math.min(Math.abs(reach), Math.abs(to.y - from.y) / 2);
  const dx = Math.sign(reach) * radius;
  const dy = Math.sign(to.y - from.y) * radius;
  const out = `L${at(x - dx, from.y)}Q${at(x, from.y)} ${at(x, from.y + dy)}`;
  return `${out}L${at(x, to.y - dy)}Q${at(x, to.y)} ${at(x - dx, to.y)}L${at(to.x, to.y)}`;
}

/** The middle line of a link that leaves to the left, runs back, and arrives from the right. */
export function returning(from: Point, lane: Point[], to: Point, thickness: number): string {
  const [first = from, last = to] = [lane[0], lane.at(-1)];
  const reach = turnOf(thickness);
  const back = `L${through(lane, 0)}`;
  return `M${at(from.x, from.y)}${turn(from, first, -reach)}${back}${turn(last, to, reach)}`;
}
