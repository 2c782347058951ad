/** Joins two changes of one record. Where both changed the same thing, someone must choose. */

import { flowOf, formulaOf, keyOfFlow, markOf, rowsOf, withCovered } from "./rows";
import {
  type Fields,
  fieldsOf,
  isFields,
  isSame,
  itemsOf,
  namesIn,
  pathTo,
  textOf,
  type Value,
  valueAt,
  withValues,
} from "./values";

export interface Difference {
  /** The same whatever is chosen. */
  id: number;
  /** Its path in `within`, which is one of the two changed records or their base. */
  path: string;
  within: Fields;
  base: Value;
  mine: Value;
  theirs: Value;
  isContested: boolean;
}

export type Side = "mine" | "theirs";
type Identity = (item: Fields) => Value;
interface Place {
  path: string;
  within: Fields;
}

const nameIn = (item: Fields) => textOf(item.name).toLowerCase();
const flowSide = (row: Fields) => [
  flowOf(row).id ? keyOfFlow(flowOf(row)) : row.$row,
  row.direction,
];
// From the surest to the loosest, since sources repeat ids and flows, or have no ids.
const SAME_ROW: readonly Identity[] = [
  markOf,
  (row) => [flowSide(row), row.amount, row.unit, row.provider_id, row.id, row.comment],
  (row) => [flowSide(row), row.amount, row.unit],
  (row) => [flowSide(row), row.id, row.provider_id],
  flowSide,
  (row) => [nameIn(flowOf(row)), flowOf(row).compartment, row.direction],
  (row) => [row.id || row.$row, row.direction],
];

// One's amount in the other's unit would be a number that neither meant.
const QUANTITY = [
  "flow",
  "direction",
  "role",
  "amount",
  "unit",
  "conversion",
  "provider_id",
  "uncertainty",
  "documentation.formula",
];

/** Each of the `later` items that has a counterpart among the `earlier`, by that counterpart. */
function paired(earlier: readonly Fields[], later: readonly Fields[], ways: readonly Identity[]) {
  const pairs = new Map<Fields, Fields>();
  for (const identity of ways) {
    const taken = new Set(pairs.values());
    const key = (item: Fields) => JSON.stringify(identity(item));
    const free = Map.groupBy(
      later.filter((item) => !taken.has(item)),
      key,
    );
    for (const item of earlier) {
      const same = pairs.has(item) ? undefined : free.get(key(item))?.shift();
      if (same) pairs.set(item, same);
    }
  }
  return pairs;
}

/** The record, with the marks of `like` on the rows that are the same. */
export function remarked(record: Fields, like: readonly Fields[], among = rowsOf(record)): Fields {
  if (!record.exchanges) return record;
  const pairs = [...paired(like, among, SAME_ROW)];
  const marks = new Map<Value, Value>(pairs.map(([was, now]) => [now.$row, was.$row]));
  const exchanges = rowsOf(record).map((row) => ({
    ...row,
    $row: marks.get(row.$row) ?? row.$row,
  }));
  return withCovered({ ...record, exchanges }, (own) => own.map((mark) => marks.get(mark) ?? mark));
}

/** Without what follows from the rest, or changes by itself. */
function said(item: Value): Value {
  if (!isFields(item)) return item;
  if (!item.flow) return item.formula && item.name ? { ...item, value: undefined } : item;
  const flow = flowOf(item).$stored ? keyOfFlow(flowOf(item)) : item.flow;
  return {
    ...item,
    flow,
    conversion: undefined,
    amount: formulaOf(item) ? undefined : item.amount,
  };
}

const quantityOf = (row: Fields) =>
  withValues({}, Object.fromEntries(QUANTITY.map((path) => [path, valueAt(row, path)])));
const restOf = (row: Fields) =>
  withValues(row, Object.fromEntries(QUANTITY.map((path) => [path, undefined])));

/**
 * `differences` are the other's changes. A contested one that is not `chosen` stays as mine.
 * `theirs` comes back with the marks that its rows have in the merged record.
 */
export function merged(
  base: Fields,
  myRecord: Fields,
  theirRecord: Fields,
  chosen: Readonly<Record<number, Side>> = {},
): { record: Fields; theirs: Fields; differences: Difference[] } {
  const known = new Set(rowsOf(base).map(markOf));
  const added = (record: Fields) => rowsOf(record).filter((row) => !known.has(markOf(row)));
  const mine = remarked(myRecord, rowsOf(base));
  let theirs = remarked(theirRecord, rowsOf(base));
  // A flow that both have added must not count twice.
  theirs = remarked(theirs, added(mine), added(theirs));
  const differences: Difference[] = [];

  const whole = (place: Place, was: Value, my: Value, their: Value): Value => {
    const [isMine, isTheirs] = [my, their].map((own) => !isSame(said(own), said(was)));
    if (!isTheirs) return isMine ? my : their;
    if (isSame(said(my), said(their))) return their;
    const id = differences.length;
    differences.push({ id, ...place, base: was, mine: my, theirs: their, isContested: !!isMine });
    return isMine && chosen[id] !== "theirs" ? my : their;
  };

  const row = (place: Place, was: Fields, my: Fields, their: Fields): Fields => {
    const quantity = whole(place, quantityOf(was), quantityOf(my), quantityOf(their));
    const rest = group(place, restOf(was), restOf(my), restOf(their));
    const values = Object.fromEntries(QUANTITY.map((path) => [path, valueAt(quantity, path)]));
    return withValues(rest, { ...values, $row: my.$row, $typed: my.$typed });
  };

  const list = (path: string, key: (item: Fields) => string, both: typeof row | null) => {
    const [was, my, their] = [base, mine, theirs].map((record) => {
      const seen = new Map<string, number>();
      return new Map(
        itemsOf(record[path]).map((item, at) => {
          seen.set(key(item), (seen.get(key(item)) ?? 0) + 1);
          const place = { path: `${path}[${at}]`, within: record };
          return [`${key(item)} ${seen.get(key(item))}`, { item, place }];
        }),
      );
    });
    const keys = new Set([their, my].flatMap((items) => [...(items?.keys() ?? [])]));
    return [...keys].flatMap((own) => {
      const [a, b, c] = [was, my, their].map((items) => items?.get(own));
      const place = (b ?? c)?.place ?? { path, within: mine };
      if (both && b && c) return [both(place, a?.item ?? {}, b.item, c.item)];
      const kept = whole(place, a?.item, b?.item, c?.item);
      return isFields(kept) ? [kept] : [];
    });
  };

  const group = ({ path, within }: Place, was: Fields, my: Fields, their: Fields): Fields => {
    const values = namesIn(their, my, was).map((name) => {
      const place = { path: pathTo(path, name), within };
      const all = [was[name], my[name], their[name]] as const;
      if (place.path === "exchanges") return [name, list(name, markOf, row)];
      if (place.path === "parameters") return [name, list(name, nameIn, null)];
      const isDivisible =
        all.some(isFields) &&
        !/^(cost|statistics|pedigree|calculation_model|quantitative_reference)$/.test(name);
      if (!isDivisible) return [name, whole(place, ...all)];
      return [name, group(place, fieldsOf(all[0]), fieldsOf(all[1]), fieldsOf(all[2]))];
    });
    return withValues({}, Object.fromEntries(values));
  };

  const record = group({ path: "", within: mine }, base, mine, theirs);
  const left = new Set<Value>(rowsOf(record).map(markOf));
  return {
    record: withCovered(record, (own) => own.filter((mark) => left.has(mark))),
    theirs,
    differences,
  };
}
