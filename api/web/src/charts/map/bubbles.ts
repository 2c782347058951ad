export interface Bubble {
  x: number;
  y: number;
  radius: number;
}

/** Moves each bubble to the nearest spot that the earlier ones leave free. */
export function separate<B extends Bubble>(bubbles: readonly B[]): B[] {
  const placed: B[] = [];
  for (const bubble of bubbles) {
    let { x, y } = bubble;
    const hits = (other: B) => Math.hypot(other.x - x, other.y - y) < other.radius + bubble.radius;
    for (let step = 1; placed.some(hits); step++) {
      x = bubble.x + (step / 8) * Math.cos(step / 2);
      y = bubble.y + (step / 8) * Math.sin(step / 2);
    }
    placed.push({ ...bubble, x, y });
  }
  return placed;
}
