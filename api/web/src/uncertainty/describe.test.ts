import { expect, test } from "vitest";
import { describeOdds, formatChance } from "./describe";

const difference = { mean: 2, median: 2, sd: 1.5, p2_5: -1, p97_5: 5 };
const odds = {
  ...{ first: 0, second: 1, method: "m", category: "c", unit: "kg", samples: 100, error: 0.03 },
  ...{ firstIsLower: 0.1, secondIsLower: 0.9, difference },
};

test("the one that is more often lower comes first, with the saving from its side", () => {
  const words =
    "B is lower than A in 90.0% of 100 shared samples (standard error 3 points). " +
    "The median saving is 2 kg (95% range −1 to 5).";
  expect(describeOdds(odds, "A", "B", 100)).toBe(words);
  const mirrored = { mean: -2, median: -2, sd: 1.5, p2_5: -5, p97_5: 1 };
  const swapped = { ...odds, firstIsLower: 0.9, secondIsLower: 0.1, difference: mirrored };
  expect(describeOdds(swapped, "B", "A", 100)).toBe(words);
});

test("ties and failures are told", () => {
  expect(describeOdds(odds, "A", "B", 103)).toContain("Another 3 samples failed.");
  expect(describeOdds({ ...odds, secondIsLower: 0.5 }, "A", "B", 100)).toContain("equal in 40.0%");
  expect(describeOdds({ ...odds, firstIsLower: 0, secondIsLower: 0 }, "A", "B", 100)).toBe(
    "A and B are equal in all 100 shared samples.",
  );
});

test("a lack of spreads does not pass for certainty", () => {
  const fixed = {
    ...odds,
    firstIsLower: 0,
    secondIsLower: 1,
    difference: { ...difference, sd: 0 },
  };
  expect(describeOdds(fixed, "A", "B", 100)).toContain("cannot say how sure");
  expect(formatChance(0.9999)).toBe(">99.9%");
});
