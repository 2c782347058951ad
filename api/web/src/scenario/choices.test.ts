import { expect, test } from "vitest";
import { isChoices, readChoices, withChoices, writeChoices } from "./choices";

test("a zero survives the address, and an empty field is left out", () => {
  const text = writeChoices({ swaps: [], parameters: [{ name: "a&b", value: 0, process: "" }] });
  expect(readChoices(text)).toEqual({ parameters: [{ name: "a&b", value: 0 }] });
});

test.each(["null", "[]", '{"swaps":[{"pro', '{"swap":[]}', '{"swaps":[null]}'])(
  "%s is not taken for no changes",
  (text) => {
    expect(readChoices(text)).toBe(text);
    expect(isChoices(readChoices(text))).toBe(false);
  },
);

test("a choice takes the place of one about the same thing only", () => {
  const global = { name: "loss", value: 1 };
  const local = { name: "loss", value: 2, process: "kiln" };
  const again = { name: "loss", value: 3, process: "" };
  expect(withChoices({ parameters: [global, local] }, { parameters: [again] })).toEqual({
    parameters: [local, again],
  });
});
