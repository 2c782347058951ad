import { expect, test } from "vitest";
import { compareCells, fits } from "./rows";

test("every word must be in some cell, in any case or accent", () => {
  expect(fits(["Hall-Héroult", 12, "air/urban"], "URBAN heroult")).toBe(true);
  expect(fits(["Hall-Héroult", 12, "air/urban"], "heroult water")).toBe(false);
});

test("numbers sort by value", () => {
  expect([10, -3, 2e-9, 9].sort(compareCells)).toEqual([-3, 2e-9, 9, 10]);
});
