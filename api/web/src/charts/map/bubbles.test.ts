import { expect, test } from "vitest";
import { separate } from "./bubbles";

test("places that share a spot move apart, and the first stays", () => {
  const placed = separate([30, 10, 10, 2].map((radius) => ({ x: 50, y: 50, radius })));
  expect(placed[0]).toEqual({ x: 50, y: 50, radius: 30 });
  for (const [index, one] of placed.entries()) {
    for (const other of placed.slice(index + 1)) {
      const distance = Math.hypot(one.x - other.x, one.y - other.y);
      expect(distance).toBeGreaterThanOrEqual(one.radius + other.radius);
    }
  }
});
