/** A rectangle, placed by its centre. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const overlap = (one: Box, other: Box) =>
  Math.abs(one.x - other.x) < (one.width + other.width) / 2 &&
  Math.abs(one.y - other.y) < (one.height + other.height) / 2;

const STEPS = 4000;

/** Moves each label to the nearest free spot inside the frame. One that finds none is left out. */
export function placeLabels<L extends Box>(
  labels: readonly L[],
  obstacles: readonly Box[],
  frame: { width: number; height: number },
): L[] {
  const placed: L[] = [];
  const isFree = (box: Box) =>
    Math.abs(2 * box.x - frame.width) + box.width <= frame.width &&
    Math.abs(2 * box.y - frame.height) + box.height <= frame.height &&
    ![...obstacles, ...placed].some((other) => overlap(box, other));
  for (const label of labels) {
    for (let step = 0; step < STEPS; step++) {
      const radius = step / 24;
      const angle = step / 3;
      const x = label.x + radius * Math.cos(angle);
      const y = label.y + radius * Math.sin(angle);
      if (!isFree({ ...label, x, y })) continue;
      placed.push({ ...label, x, y });
      break;
    }
  }
  return placed;
}
