import { expect, test } from "vitest";
import { tiersOf } from "./tiers";

const deliveries = ["ba", "ca", "da", "ed", "ae", "fb"].map(([provider = "", consumer = ""]) => ({
  provider,
  consumer,
}));

test("a loop ends, and a long tier keeps the preferred members", () => {
  expect(tiersOf(["a", "a"], deliveries, { tiers: 9, members: 2 }, (key) => key === "d")).toEqual([
    { shown: ["a"], more: 0 },
    { shown: ["b", "d"], more: 1 },
    { shown: ["f", "e"], more: 0 },
  ]);
});
