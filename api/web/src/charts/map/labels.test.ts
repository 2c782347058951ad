import { expect, test } from "vitest";
import { overlap, placeLabels } from "./labels";

const label = { x: 5, y: 50, width: 40, height: 10 };

test("labels that want one spot keep off each other, the circles and the edge", () => {
  const circle = { x: 5, y: 50, width: 30, height: 30 };
  const placed = placeLabels([label, label, label], [circle], { width: 200, height: 100 });
  expect(placed).toHaveLength(3);
  for (const one of placed) {
    expect(one.x).toBeGreaterThanOrEqual(20);
    expect([circle, ...placed].filter((other) => overlap(one, other))).toEqual([one]);
  }
});

test("a label with no room is left out", () => {
  expect(placeLabels([label], [], { width: 30, height: 100 })).toEqual([]);
});
