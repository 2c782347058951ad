import { describe, expect, test } from "vitest";
import { AMOUNT, convertRow, readNumber, unscaledFields, withAmount } from "./amounts";
import { type FieldDefinition, FormSchema } from "./formSchema";
import { asObject, asObjects, type JsonObject } from "./json";
import { mergeRecords } from "./merge";
import { valueAt, withValue, withValues } from "./paths";
import {
  newRow,
  relocatePath,
  rowIdOf,
  rowsOf,
  withoutRow,
  withRowIds,
  withSharesFollowing,
} from "./rows";
import { parseErrors, serializeRecord } from "./serialize";

const field = (
  path: string,
  type: FieldDefinition["type"],
  more: Partial<FieldDefinition> = {},
): FieldDefinition => ({
  ...{ path, type, label: path, help: "", default: "", choices: [], terms: [], refersTo: null },
  ...{ isList: false, isNeeded: false, isIntegral: false, isKept: false, ...more },
});
const form = new FormSchema({
  largestAttachment: 1,
  fields: [
    field("tags", "TEXT", { isList: true }),
    field("exchanges", "GROUP", { isList: true }),
    field("exchanges[].amount", "NUMBER"),
    field("exchanges[].uncertainty", "GROUP"),
    field("exchanges[].uncertainty.distribution", "CHOICE", { isIntegral: true }),
  ],
});

const row = (name: string, amount: number, role = "demand") => ({
  ...{ flow: { id: name, name, reference_unit: "kg" }, role, amount, unit: "kg" },
  direction: role === "demand" ? "input" : "output",
});
const share = (product: string, fraction: number, ...exchanges: number[]) => ({
  ...{ method: "causal", product: `${product}|kg`, fraction, exchanges },
});
const MILL: JsonObject = {
  name: "mill",
  extras: [{ path: "a", value: "" }],
  tags: ["two\nlines", " "],
  exchanges: [
    row("flour", 8, "reference"),
    row("bran", 2, "co_product"),
    row("wheat", 10),
    row("bags", 1),
  ],
  allocation: { factors: [share("flour", 0.8, 2), share("bran", 0.2, 2), share("flour", 1, 3)] },
};
const loaded = (record = MILL) => withRowIds(record, {});
const sent = (record: JsonObject) => ({
  ...serializeRecord(record, form),
  errors: parseErrors(record, form),
});
const factors = (record: JsonObject) => valueAt(sent(record).record, "allocation.factors");
const amounts = (record: JsonObject) =>
  rowsOf(record).map(
    (exchange) => `${exchange.amount} ${exchange.unit} ${asObject(exchange.flow).name}`,
  );
const without = (record: JsonObject, index: number) =>
  withoutRow(record, rowIdOf(rowsOf(record)[index] ?? {}));
const adding = (record: JsonObject, exchange: JsonObject) => ({
  ...record,
  exchanges: [...rowsOf(record), newRow(exchange)],
});
const typing = (text: string) =>
  sent(withValue(loaded(), "exchanges[2]", withAmount(rowsOf(loaded())[2] ?? {}, AMOUNT, text)));

describe("what is sent", () => {
  test("is what was opened, if nothing was typed", () => {
    expect(sent(loaded()).record).toEqual(MILL);
  });

  test.each([
    "1,5",
    "1,500",
    "1.500,5",
    "1 500",
    "1'500",
    "1.2.3",
    "1e-999",
    "1e999",
    "max(1,500)",
  ])("never reads %s", (text) => expect(typing(text).errors).toHaveLength(1));

  test("has numbers for numbers, and anything else as a formula", () => {
    expect(valueAt(typing(" −2.5e-3").record, "exchanges[2].amount")).toBe(-0.0025);
    expect(asObjects(typing("2 * x").record.exchanges)[2]).toEqual({
      ...row("wheat", 0),
      amount: undefined,
      documentation: { formula: "2 * x" },
    });
    expect(readNumber("2.5", true)).toBe("Give a whole number.");
  });

  test("lacks no part without saying so", () => {
    const { errors } = sent(withValue(loaded(), "exchanges[2].uncertainty.sd", 1));
    expect(errors.map((note) => note.field)).toEqual(["exchanges[2].uncertainty.distribution"]);
  });
});

describe("a removed row", () => {
  test("takes its causal factors along, and moves the others", () => {
    expect(factors(without(loaded(), 2))).toEqual([share("flour", 1, 2)]);
    expect(factors(without(loaded(), 1))).toEqual([share("flour", 0.8, 1), share("flour", 1, 2)]);
  });

  test("leaves findings with their own rows", () => {
    expect(relocatePath("exchanges[2].unit", ["a", "b", "c"], ["a", "c"])).toBe(
      "exchanges[1].unit",
    );
    expect(relocatePath("exchanges[1].unit", ["a", "b", "c"], ["a", "c"])).toBeUndefined();
  });
});

test("an amount or a formula is converted, and a spread in the old unit is pointed out", () => {
  const pounds = { amount: 2, unit: "lb", uncertainty: { distribution: "normal", sd: 0.1 } };
  const kilograms = convertRow(pounds, 0.45359237, "kg");
  expect([kilograms.amount, kilograms.unit]).toEqual(["0.90718474", "kg"]);
  expect(unscaledFields(kilograms, pounds)).toEqual(["uncertainty"]);
  const formula = convertRow({ documentation: { formula: "a + b" } }, 3.6, "MJ");
  expect(formula.documentation).toEqual({ formula: "(a + b) * 3.6" });
});

describe("a merge", () => {
  const base = loaded();
  const theirs = (change: (record: JsonObject) => JsonObject) =>
    loaded(sent(change(loaded())).record);

  test("keeps both sides' changes, wherever the rows have moved", () => {
    const mine = withValues(base, { "exchanges[3].amount": 4, name: "my mill" });
    const { record, differences } = mergeRecords(
      base,
      mine,
      theirs((record) => without(record, 2)),
    );
    expect(amounts(record)).toEqual(["8 kg flour", "2 kg bran", "4 kg bags"]);
    expect(record.name).toBe("my mill");
    expect(factors(record)).toEqual([share("flour", 1, 2)]);
    expect(differences.filter((difference) => difference.isContested)).toEqual([]);
  });

  test("never joins one's amount to the other's unit", () => {
    const mine = withValue(base, "exchanges[2].amount", 11);
    const other = theirs((record) => withValue(record, "exchanges[2].unit", "t"));
    const { record, differences } = mergeRecords(base, mine, other);
    expect(differences.map((difference) => [difference.path, difference.isContested])).toEqual([
      ["exchanges[2]", true],
    ]);
    expect(amounts(record)[2]).toBe("11 kg wheat");
    expect(amounts(mergeRecords(base, mine, other, { 0: "theirs" }).record)[2]).toBe("10 t wheat");
  });

  test("asks about a row that one changed and the other removed", () => {
    const other = theirs((record) => withValue(record, "exchanges[3].amount", 2));
    const { differences } = mergeRecords(base, without(base, 3), other);
    expect(differences.map((difference) => difference.isContested)).toEqual([true]);
  });

  test("counts once what both have added", () => {
    const mine = adding(base, { ...row("", 3), flow: { name: "Salt" } });
    const { record, differences } = mergeRecords(
      base,
      mine,
      theirs((record) => adding(record, row("salt", 5))),
    );
    expect(amounts(record).slice(4)).toEqual(["3 kg Salt"]);
    expect(differences.map((difference) => difference.isContested)).toEqual([true]);
  });
});

test("a share follows its row to a corrected flow", () => {
  const shares = (...products: string[]) => ({
    allocation: { factors: products.map((product) => ({ product })) },
  });
  const keys = (...products: string[]) => new Map(products.map((key, at) => [`row ${at}`, key]));
  const [typed, before] = [shares("flour", "brn"), keys("flour", "brn")];
  expect(withSharesFollowing(typed, before, keys("flour", "bran"))).toEqual(
    shares("flour", "bran"),
  );
  expect(withSharesFollowing(typed, before, keys("flour", "flour"))).toBe(typed);
});
