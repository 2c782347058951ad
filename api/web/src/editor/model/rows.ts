/**
 * While a process is edited, each exchange bears a mark, `$row`, that stays with it as others come
 * and go. Causal factors hold these marks in place of positions.
 */

import { flowKey } from "../../records/flowKey";
import {
  asList,
  asObject,
  asObjects,
  asText,
  type JsonObject,
  type JsonValue,
  valueAt,
  withValue,
} from "./json";

let lastRowId = 0;

export const newRow = (fields: JsonObject): JsonObject => ({
  ...fields,
  $row: `row ${++lastRowId}`,
});
export const rowsOf = (record: JsonObject) => asObjects(record.exchanges);
export const rowIdOf = (row: JsonObject) => asText(row.$row);
export const flowOf = (row: JsonObject) => asObject(row.flow);
export const formulaOf = (row: JsonObject) => asText(valueAt(row, "documentation.formula"));
export const keyOfFlow = (flow: JsonObject) =>
  flowKey(asText(flow.id), asText(flow.reference_unit));
export const isProduct = ({ role }: JsonObject) => role === "reference" || role === "co_product";

/** A row that was added and not filled in. */
export const isBlank = (row: JsonObject) =>
  !flowOf(row).name && Object.keys(row).every((name) => /^(\$row|flow|direction|role)$/.test(name));

export function mapCoveredRows(
  record: JsonObject,
  change: (covered: readonly JsonValue[]) => JsonValue[],
) {
  const factors = asObjects(valueAt(record, "allocation.factors")).flatMap((factor) => {
    if (!asList(factor.exchanges).length) return [factor];
    const exchanges = change(asList(factor.exchanges));
    // With none left, it would come to cover all the others.
    return exchanges.length ? [{ ...factor, exchanges }] : [];
  });
  return factors.length || record.allocation
    ? withValue(record, "allocation.factors", factors)
    : record;
}

/** `published` is a record whose flows are known to be in the database. */
export function withRowIds(record: JsonObject, published: JsonObject): JsonObject {
  if (!record.exchanges) return record;
  const stored = new Set(rowsOf(published).map((row) => keyOfFlow(flowOf(row))));
  const exchanges = rowsOf(record).map((row) =>
    newRow(stored.has(keyOfFlow(flowOf(row))) ? withValue(row, "flow.$stored", true) : row),
  );
  return mapCoveredRows({ ...record, exchanges }, (covered) =>
    covered.map((at) => exchanges[Number(at)]?.$row ?? at),
  );
}

/** Its shares go with it. */
export function withoutRow(record: JsonObject, rowId: string): JsonObject {
  const remaining = rowsOf(record).filter((row) => rowIdOf(row) !== rowId);
  const products = (rows: readonly JsonObject[]) =>
    rows.filter(isProduct).map(flowOf).map(keyOfFlow);
  const gone = products(rowsOf(record)).filter((key) => !products(remaining).includes(key));
  const factors = asObjects(valueAt(record, "allocation.factors")).filter(
    ({ product }) => !gone.includes(asText(product)),
  );
  const without = withValue(
    withValue(record, "exchanges", remaining),
    "allocation.factors",
    factors,
  );
  return mapCoveredRows(without, (covered) => covered.filter((other) => other !== rowId));
}

/** Where a field is now, if the rows once stood as `then`. Undefined if its row is gone. */
export function relocatePath(path: string, oldIds: readonly string[], newIds: readonly string[]) {
  const [, position, rest] = /^exchanges\[(\d+)\](.*)$/.exec(path) ?? [];
  if (position === undefined) return path;
  const index = newIds.indexOf(oldIds[Number(position)] ?? "");
  return index < 0 ? undefined : `exchanges[${index}]${rest}`;
}

const PROVENANCE = [
  "source_ids",
  "data_source",
  "data_collection",
  "technical_coverage",
  "collection_period",
  "applicable_period",
].map((name) => `documentation.${name}`);

/** The row, with the model's account of where its data comes from wherever it has none itself. */
export function withProvenanceOf(row: JsonObject, model: JsonObject): JsonObject {
  const gaps = PROVENANCE.filter((path) => valueAt(model, path) && !valueAt(row, path));
  if (isBlank(row)) return row;
  return gaps.reduce((result, path) => withValue(result, path, valueAt(model, path)), row);
}
