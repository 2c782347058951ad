import { expect, test } from "vitest";
import { compareCells, matchesFilter } from "./lists";

test("every word must be in some cell, in any case or accent", () => {
  expect(matchesFilter(["Hall-Héroult", 12, "air/urban"], "URBAN heroult")).toBe(true);
  expect(matchesFilter(["Hall-Héroult", 12, "air/urban"], "heroult water")).toBe(false);
});

test("numbers sort by value", () => {
  expect([10, -3, 2e-9, 9].sort(compareCells)).toEqual([-3, 2e-9, 9, 10]);
});
