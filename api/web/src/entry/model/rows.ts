/**
 * While a process is edited, each exchange bears a mark, `$row`, that stays with it as others come
 * and go. Causal factors hold these marks in place of positions.
 */

import { flowKey } from "../../entities/flowKey";
import {
  type Fields,
  fieldsOf,
  itemsOf,
  listOf,
  textOf,
  type Value,
  valueAt,
  withValue,
} from "./values";

let marks = 0;

export const newRow = (fields: Fields): Fields => ({ ...fields, $row: `row ${++marks}` });
export const rowsOf = (record: Fields) => itemsOf(record.exchanges);
export const markOf = (row: Fields) => textOf(row.$row);
export const flowOf = (row: Fields) => fieldsOf(row.flow);
export const formulaOf = (row: Fields) => textOf(valueAt(row, "documentation.formula"));
export const keyOfFlow = (flow: Fields) => flowKey(textOf(flow.id), textOf(flow.reference_unit));
export const isProduct = ({ role }: Fields) => role === "reference" || role === "co_product";

/** A row that was added and not filled in. */
export const isBlank = (row: Fields) =>
  !flowOf(row).name && Object.keys(row).every((name) => /^(\$row|flow|direction|role)$/.test(name));

export function withCovered(record: Fields, change: (covered: readonly Value[]) => Value[]) {
  const factors = itemsOf(valueAt(record, "allocation.factors")).flatMap((factor) => {
    if (!listOf(factor.exchanges).length) return [factor];
    const exchanges = change(listOf(factor.exchanges));
    // With none left, it would come to cover all the others.
    return exchanges.length ? [{ ...factor, exchanges }] : [];
  });
  return factors.length || record.allocation
    ? withValue(record, "allocation.factors", factors)
    : record;
}

/** `published` is a record whose flows are known to be in the database. */
export function marked(record: Fields, published: Fields): Fields {
  if (!record.exchanges) return record;
  const stored = new Set(rowsOf(published).map((row) => keyOfFlow(flowOf(row))));
  const exchanges = rowsOf(record).map((row) =>
    newRow(stored.has(keyOfFlow(flowOf(row))) ? withValue(row, "flow.$stored", true) : row),
  );
  return withCovered({ ...record, exchanges }, (covered) =>
    covered.map((at) => exchanges[Number(at)]?.$row ?? at),
  );
}

/** Its shares go with it. */
export function withoutRow(record: Fields, mark: string): Fields {
  const kept = rowsOf(record).filter((row) => markOf(row) !== mark);
  const products = (rows: readonly Fields[]) => rows.filter(isProduct).map(flowOf).map(keyOfFlow);
  const gone = products(rowsOf(record)).filter((key) => !products(kept).includes(key));
  const factors = itemsOf(valueAt(record, "allocation.factors")).filter(
    ({ product }) => !gone.includes(textOf(product)),
  );
  const without = withValue(withValue(record, "exchanges", kept), "allocation.factors", factors);
  return withCovered(without, (covered) => covered.filter((own) => own !== mark));
}

/** Where a field is now, if the rows once stood as `then`. Undefined if its row is gone. */
export function followed(path: string, then: readonly string[], now: readonly string[]) {
  const [, position, rest] = /^exchanges\[(\d+)\](.*)$/.exec(path) ?? [];
  if (position === undefined) return path;
  const at = now.indexOf(then[Number(position)] ?? "");
  return at < 0 ? undefined : `exchanges[${at}]${rest}`;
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
export function documentedLike(row: Fields, model: Fields): Fields {
  const gaps = PROVENANCE.filter((path) => valueAt(model, path) && !valueAt(row, path));
  if (isBlank(row)) return row;
  return gaps.reduce((own, path) => withValue(own, path, valueAt(model, path)), row);
}
