import { expect, test } from "vitest";
import { barScale } from "./scale";
import { shorten, wrap } from "./text";

const letters = (text: string) => [...text].length;

test("a long name keeps both its ends", () => {
  expect(shorten("Electricity, at grid, Texas", 12, letters)).toBe("Electri…exas");
  expect(shorten("Steel", 5, letters)).toBe("Steel");
});

test("lines break at spaces, or anywhere in a text that has none", () => {
  expect(wrap("hot rolled steel", 10, 2, letters)).toEqual(["hot rolled", "steel"]);
  expect(wrap("电力生产火力发电", 3, 3, letters)).toEqual(["电力生", "产火力", "发电"]);
});

test("a credit's bar ends where the burdens begin", () => {
  const { zero, span } = barScale([3, -1], 100);
  expect(zero).toBe(25);
  expect(span(3)).toEqual({ start: 25, length: 75 });
  expect(span(-1)).toEqual({ start: 0, length: 25 });
  expect(barScale([0], 100).span(0)).toEqual({ start: 0, length: 0 });
});
