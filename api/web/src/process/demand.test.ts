import { expect, test } from "vitest";
import { parseAmount } from "./demand";

test.each([
  [" 2.5 ", 2.5],
  ["−1e−3", -0.001],
  [".5", 0.5],
  ["0", 0],
])("%s is an amount", (text, amount) => expect(parseAmount(text)).toBe(amount));

test.each(["", "1,500", "0x10", "1e999", "2 kg", "Infinity"])("%j is not", (text) => {
  expect(parseAmount(text)).toBeNaN();
});
