/**
 * The exchanges of a process in the editor. Each has an id, `$row`, that stays with it as others
 * come and go. Causal factors hold these ids in place of positions.
 */

import { flowKey } from "../../records/flowKey";
import { asList, asObject, asObjects, asText, type JsonObject, type JsonValue } from "./json";
import { valueAt, withValue } from "./paths";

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

/** Changes the list of exchanges that each causal allocation factor covers. */
export function mapCoveredRows(
  record: JsonObject,
  change: (covered: readonly JsonValue[]) => JsonValue[],
) {
  const factors = asObjects(valueAt(record, "allocation.factors")).flatMap((factor) => {
    if (!asList(factor.exchanges).length) return [factor];
    const exchanges = change(asList(factor.exchanges));
    // A factor with no exchanges left is dropped, since an empty list means all of them.
    return exchanges.length ? [{ ...factor, exchanges }] : [];
  });
  return factors.length || record.allocation
    ? withValue(record, "allocation.factors", factors)
    : record;
}

/** Gives each exchange a row id, and marks the flows that `published` has as stored. */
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

/** Removes an exchange, with the allocation factors that depend on it. */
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

/** Keeps shares with their rows. `before` and `now` have each product's key by row id. */
export function withSharesFollowing(
  record: JsonObject,
  before: ReadonlyMap<string, string>,
  now: ReadonlyMap<string, string>,
): JsonObject {
  const factors = asObjects(valueAt(record, "allocation.factors"));
  const present = new Set(now.values());
  const shared = new Set(factors.map(({ product }) => asText(product)));
  const successors = new Map<string, string>();
  for (const [rowId, old] of before) {
    const key = now.get(rowId);
    if (key && shared.has(old) && !present.has(old) && !shared.has(key)) successors.set(old, key);
  }
  if (!successors.size) return record;
  const followed = factors.map((factor) => {
    const product = successors.get(asText(factor.product));
    return product ? { ...factor, product } : factor;
  });
  return withValue(record, "allocation.factors", followed);
}

/** Updates a field's path after rows have moved. Gives undefined if its row is gone. */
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

/** Fills the gaps in a row's sources, periods and kind of data from those of `model`. */
export function withProvenanceOf(row: JsonObject, model: JsonObject): JsonObject {
  const gaps = PROVENANCE.filter((path) => valueAt(model, path) && !valueAt(row, path));
  if (isBlank(row)) return row;
  return gaps.reduce((result, path) => withValue(result, path, valueAt(model, path)), row);
}
