/** Three-way merge of a record. Where both sides changed the same thing, the user chooses. */

import {
  asObject,
  asObjects,
  asText,
  fieldNames,
  isEqual,
  isObject,
  type JsonObject,
  type JsonValue,
} from "./json";
import { joinPath, valueAt, withValues } from "./paths";
import { flowOf, formulaOf, keyOfFlow, mapCoveredRows, rowIdOf, rowsOf } from "./rows";

export interface MergeDifference {
  /** Stable across merges of the same records, whichever sides are chosen. */
  id: number;
  /** Its path in `within`, which is one of the two changed records or their base. */
  path: string;
  within: JsonObject;
  base: JsonValue;
  mine: JsonValue;
  theirs: JsonValue;
  isContested: boolean;
}

export type MergeSide = "mine" | "theirs";
type Identity = (item: JsonObject) => JsonValue;
interface FieldLocation {
  path: string;
  within: JsonObject;
}

const nameIn = (item: JsonObject) => asText(item.name).toLowerCase();
const flowSide = (row: JsonObject) => [
  flowOf(row).id ? keyOfFlow(flowOf(row)) : row.$row,
  row.direction,
];
// Ways to match rows, surest first, since sources repeat ids and flows, or have no ids.
const SAME_ROW: readonly Identity[] = [
  rowIdOf,
  (row) => [flowSide(row), row.amount, row.unit, row.provider_id, row.id, row.comment],
  (row) => [flowSide(row), row.amount, row.unit],
  (row) => [flowSide(row), row.id, row.provider_id],
  flowSide,
  (row) => [nameIn(flowOf(row)), flowOf(row).compartment, row.direction],
  (row) => [row.id || row.$row, row.direction],
];

// These merge as one value: one side's amount in the other's unit would be wrong.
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

/** Maps each `earlier` item to its counterpart among the `later`, trying each identity in turn. */
function pairItems(
  earlier: readonly JsonObject[],
  later: readonly JsonObject[],
  identities: readonly Identity[],
) {
  const pairs = new Map<JsonObject, JsonObject>();
  for (const identity of identities) {
    const taken = new Set(pairs.values());
    const key = (item: JsonObject) => JSON.stringify(identity(item));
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

/** Gives a record's rows the ids of their counterparts in `reference`. */
export function alignRowIds(
  record: JsonObject,
  reference: readonly JsonObject[],
  among = rowsOf(record),
): JsonObject {
  if (!record.exchanges) return record;
  const pairs = [...pairItems(reference, among, SAME_ROW)];
  const newIds = new Map<JsonValue, JsonValue>(
    pairs.map(([before, after]) => [after.$row, before.$row]),
  );
  const exchanges = rowsOf(record).map((row) => ({
    ...row,
    $row: newIds.get(row.$row) ?? row.$row,
  }));
  return mapCoveredRows({ ...record, exchanges }, (rowIds) =>
    rowIds.map((rowId) => newIds.get(rowId) ?? rowId),
  );
}

/** Drops the derived fields of an item, so that they do not count as changes. */
function comparable(item: JsonValue): JsonValue {
  if (!isObject(item)) return item;
  if (!item.flow) return item.formula && item.name ? { ...item, value: undefined } : item;
  const flow = flowOf(item).$stored ? keyOfFlow(flowOf(item)) : item.flow;
  return {
    ...item,
    flow,
    conversion: undefined,
    amount: formulaOf(item) ? undefined : item.amount,
  };
}

const quantityOf = (row: JsonObject) =>
  withValues({}, Object.fromEntries(QUANTITY.map((path) => [path, valueAt(row, path)])));
const restOf = (row: JsonObject) =>
  withValues(row, Object.fromEntries(QUANTITY.map((path) => [path, undefined])));

/**
 * Merges my record and theirs. `differences` are their changes, and a contested one stays as mine
 * unless `chosen` says otherwise. `theirs` comes back with the merged record's row ids.
 */
export function mergeRecords(
  base: JsonObject,
  myRecord: JsonObject,
  theirRecord: JsonObject,
  chosen: Readonly<Record<number, MergeSide>> = {},
): { record: JsonObject; theirs: JsonObject; differences: MergeDifference[] } {
  const known = new Set(rowsOf(base).map(rowIdOf));
  const added = (record: JsonObject) => rowsOf(record).filter((row) => !known.has(rowIdOf(row)));
  const mine = alignRowIds(myRecord, rowsOf(base));
  let theirs = alignRowIds(theirRecord, rowsOf(base));
  // A flow that both have added must not count twice.
  theirs = alignRowIds(theirs, added(mine), added(theirs));
  const differences: MergeDifference[] = [];

  const mergeValue = (
    place: FieldLocation,
    old: JsonValue,
    my: JsonValue,
    their: JsonValue,
  ): JsonValue => {
    const [isMine, isTheirs] = [my, their].map(
      (value) => !isEqual(comparable(value), comparable(old)),
    );
    if (!isTheirs) return isMine ? my : their;
    if (isEqual(comparable(my), comparable(their))) return their;
    const id = differences.length;
    differences.push({
      id,
      ...place,
      base: old,
      mine: my,
      theirs: their,
      isContested: !!isMine,
    });
    return isMine && chosen[id] !== "theirs" ? my : their;
  };

  const mergeRow = (
    place: FieldLocation,
    old: JsonObject,
    my: JsonObject,
    their: JsonObject,
  ): JsonObject => {
    const quantity = mergeValue(place, quantityOf(old), quantityOf(my), quantityOf(their));
    const rest = mergeGroup(place, restOf(old), restOf(my), restOf(their));
    const values = Object.fromEntries(QUANTITY.map((path) => [path, valueAt(quantity, path)]));
    return withValues(rest, { ...values, $row: my.$row, $typed: my.$typed });
  };

  const mergeList = (
    path: string,
    key: (item: JsonObject) => string,
    both: typeof mergeRow | null,
  ) => {
    const [old, my, their] = [base, mine, theirs].map((record) => {
      const seen = new Map<string, number>();
      return new Map(
        asObjects(record[path]).map((item, index) => {
          seen.set(key(item), (seen.get(key(item)) ?? 0) + 1);
          const place = { path: `${path}[${index}]`, within: record };
          return [`${key(item)} ${seen.get(key(item))}`, { item, place }];
        }),
      );
    });
    const keys = new Set([their, my].flatMap((items) => [...(items?.keys() ?? [])]));
    return [...keys].flatMap((itemKey) => {
      const [a, b, c] = [old, my, their].map((items) => items?.get(itemKey));
      const place = (b ?? c)?.place ?? { path, within: mine };
      if (both && b && c) return [both(place, a?.item ?? {}, b.item, c.item)];
      const chosenItem = mergeValue(place, a?.item, b?.item, c?.item);
      return isObject(chosenItem) ? [chosenItem] : [];
    });
  };

  const mergeGroup = (
    { path, within }: FieldLocation,
    old: JsonObject,
    my: JsonObject,
    their: JsonObject,
  ): JsonObject => {
    const values = fieldNames(their, my, old).map((name) => {
      const place = { path: joinPath(path, name), within };
      const all = [old[name], my[name], their[name]] as const;
      if (place.path === "exchanges") return [name, mergeList(name, rowIdOf, mergeRow)];
      if (place.path === "parameters") return [name, mergeList(name, nameIn, null)];
      const isDivisible =
        all.some(isObject) &&
        !/^(cost|statistics|pedigree|calculation_model|quantitative_reference)$/.test(name);
      if (!isDivisible) return [name, mergeValue(place, ...all)];
      return [name, mergeGroup(place, asObject(all[0]), asObject(all[1]), asObject(all[2]))];
    });
    return withValues({}, Object.fromEntries(values));
  };

  const record = mergeGroup({ path: "", within: mine }, base, mine, theirs);
  const left = new Set<JsonValue>(rowsOf(record).map(rowIdOf));
  return {
    record: mapCoveredRows(record, (rowIds) => rowIds.filter((rowId) => left.has(rowId))),
    theirs,
    differences,
  };
}
