import { expect, test } from "vitest";
import { findProduct, uniqueByFlow } from "./products";

const row = (role: string, reference: string, unit: string) => ({
  role,
  unit,
  flow: { key: `gas-1|${reference}`, id: "gas-1", name: "Gas" },
});
const [tonnes, energy, kilograms] = [
  row("REFERENCE", "kg", "t"),
  row("CO_PRODUCT", "MJ", "MJ"),
  row("CO_PRODUCT", "kg", "kg"),
];

test("a flow in several exchanges has the unit of the first", () => {
  expect(uniqueByFlow([tonnes, energy, kilograms])).toEqual([tonnes, energy]);
});

test("a product is found as the server finds it, and never guessed", () => {
  expect(findProduct([energy, tonnes], null)).toBe(tonnes);
  expect(findProduct([tonnes, energy], "gas-1|MJ")).toBe(energy);
  expect(findProduct([tonnes, kilograms], " gas")).toBe(tonnes);
  expect(findProduct([tonnes, energy], "gas-1")).toBeUndefined();
});
