import { expect, test } from "vitest";
import { formatNumber, formatShare, parseAmount } from "./format";

test.each([
  [0, "0"],
  [-0, "0"],
  [1234.56, "1,235"],
  [0.00123456, "0.001235"],
  [-0.5, "−0.5"],
  [0.000123456, "1.23e−4"],
  [1e-10, "1e−10"],
  [-2.5e10, "−2.5e10"],
  [9.999e9, "1e10"],
])("%d reads as %s", (value, text) => expect(formatNumber(value)).toBe(text));

test.each([
  [0, "0%"],
  [0.1234, "12.3%"],
  [-0.25, "−25.0%"],
  [1, "100%"],
  [1e-9, "<0.1%"],
])("a share of %d reads as %s", (share, text) => expect(formatShare(share)).toBe(text));

test.each([
  [" 2.5 ", 2.5],
  ["−1e−3", -0.001],
  [".5", 0.5],
  ["0", 0],
])("%s is an amount", (text, amount) => expect(parseAmount(text)).toBe(amount));

test.each(["", "1,500", "0x10", "1e999", "2 kg", "Infinity"])("%j is not", (text) => {
  expect(parseAmount(text)).toBeNaN();
});
