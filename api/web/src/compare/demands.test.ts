import { expect, test } from "vitest";
import { writeDemand } from "../routes/paths";
import { comparabilityWarnings, readDemand } from "./demands";

test("a demand survives the address", () => {
  const demand = { database: "a&b", process: "x/y|z%", amount: 2.5, unit: "kg" };
  expect(readDemand(writeDemand(demand))).toEqual(demand);
});

test.each([
  "",
  "null",
  '{"database":"demo","proc',
  '{"database":"demo"}',
  '{"database":"demo","process":"p","amount":null}',
  '{"database":"demo","process":"p","amount":"2"}',
  '{"database":"demo","process":"p","amuont":2}',
])("%j is not taken for a demand", (text) => {
  expect(readDemand(text)).toBeNull();
});

test("different units call for a caution", () => {
  const results = (...units: string[]) => units.map((unit) => ({ unit, allocation: "DEFAULT" }));
  expect(comparabilityWarnings(results("kg", "kg"))).toEqual([]);
  expect(comparabilityWarnings(results("kg", "MJ")).join()).toContain("(kg, MJ)");
});
