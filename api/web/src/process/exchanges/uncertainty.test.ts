import { expect, test } from "vitest";
import { describeUncertainty } from "./uncertainty";

const NONE = {
  sigma: null,
  sd: null,
  minimum: null,
  mode: null,
  maximum: null,
  shape: null,
  scale: null,
  trials: null,
  probability: null,
};

test("a lognormal spread is given as its squared geometric standard deviation", () => {
  const spread = { ...NONE, distribution: "LOGNORMAL", sigma: Math.log(1.1) } as const;
  expect(describeUncertainty(spread)).toBe("Lognormal, GSD² 1.21");
});

test("a bound of zero is shown", () => {
  const spread = { ...NONE, distribution: "UNIFORM", minimum: 0, maximum: 2 } as const;
  expect(describeUncertainty(spread)).toBe("Uniform, minimum 0, maximum 2");
});
