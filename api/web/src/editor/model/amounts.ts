/** Parsing and converting the numbers and formulas that are typed as amounts. */

import { parseAmount } from "../../lib/format";
import { sameName } from "../../lib/lists";
import { asText, type JsonObject } from "./json";
import { valueAt, withValues } from "./paths";
import { flowOf, formulaOf, keyOfFlow } from "./rows";

const COMMA = "A comma may be a decimal mark or part of a thousand. Write 1.5 or 1500.";

/** Parses a number, or returns the message that says why the text is not one. */
export function readNumber(text: string, isWhole = false): number | string {
  const number = parseAmount(text);
  if (Number.isNaN(number)) return text.includes(",") ? COMMA : "Write it like 1500, 0.5 or 2e-3.";
  if (number === 0 && /[1-9]/.test(text.replace(/e.*/i, ""))) return "It is too small to be kept.";
  return isWhole && !Number.isSafeInteger(number) ? "Give a whole number." : number;
}

/** Objects to a comma between digits, since max(1,500) would pass as two arguments. */
export function formulaProblem(formula: string): string | undefined {
  return /(?<![\w.])[\d.]+,\d/.test(formula) ? `${COMMA} Part arguments with “;”.` : undefined;
}

/** The paths at which an item has its value, and the formula that may give it. */
export interface AmountPaths {
  value: string;
  formula: string;
}

export const AMOUNT: AmountPaths = { value: "amount", formula: "documentation.formula" };
export const PARAMETER: AmountPaths = { value: "value", formula: "formula" };
export const SHARE: AmountPaths = { value: "fraction", formula: "formula" };

export function amountText(item: JsonObject, { value, formula }: AmountPaths): string {
  return asText(valueAt(item, formula)) || asText(item[value]);
}

/** Stores typed text as the item's value if it looks like a number, or else as its formula. */
export function withAmount(
  item: JsonObject,
  { value, formula }: AmountPaths,
  text: string,
): JsonObject {
  const isNumber = /^\s*[+−-]?[\d.,'’\s]*(e[+−-]?\d+)?\s*$/i.test(text) && !/^\s*e/i.test(text);
  return withValues(item, {
    [value]: isNumber ? text : undefined,
    [formula]: isNumber ? undefined : text,
    $typed: isNumber ? undefined : formula,
  });
}

/** Lists the fields in an exchange's unit that stayed the same when its amount or unit changed. */
export function unscaledFields(row: JsonObject, before: JsonObject): string[] {
  if (row === before) return [];
  const amount = (exchange: JsonObject) =>
    formulaOf(exchange) || parseAmount(asText(exchange.amount));
  if (Object.is(amount(row), amount(before)) && row.unit === before.unit) return [];
  const inItsUnit = ["documentation.statistics", "documentation.cost"];
  if (valueAt(row, "uncertainty.distribution") !== "lognormal") inItsUnit.unshift("uncertainty");
  if (row.unit !== before.unit) {
    inItsUnit.push("documentation.properties", "documentation.production_volume");
  }
  return inItsUnit.filter(
    (path) => valueAt(row, path) && valueAt(row, path) === valueAt(before, path),
  );
}

/** Whether a row's unit can be converted: no formula may use it, and its preview matches. */
export function isConvertible(
  row: JsonObject,
  previewed: JsonObject,
  process: JsonObject,
): boolean {
  const isUsed = valueAt(row, "documentation.variable") || process.format === "ecospold2";
  const flow = flowOf(row);
  const previewedFlow = flowOf(previewed);
  const isOfFlow = flow.id
    ? keyOfFlow(flow) === keyOfFlow(previewedFlow)
    : !flow.properties && sameName(asText(flow.name), asText(previewedFlow.name));
  return !isUsed && isOfFlow && row.unit === previewed.unit;
}

export function convertRow(row: JsonObject, factor: number, unit: string): JsonObject {
  const formula = formulaOf(row);
  const amount = parseAmount(asText(row.amount)) * factor;
  if (!formula && Number.isNaN(amount)) return row;
  // Fifteen digits drop the noise of the last bit.
  const text = formula ? `(${formula}) * ${factor}` : String(Number(amount.toPrecision(15)));
  return { ...withAmount(row, AMOUNT, text), unit };
}
