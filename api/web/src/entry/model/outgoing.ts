/** From a record as it is being edited to what the server takes. */

import type { Form, FormField } from "./form";
import { flowOf, isBlank, markOf, rowsOf, withCovered } from "./rows";
import { doubtAbout, readNumber } from "./typed";
import {
  type Fields,
  isFields,
  isUnstated,
  isWithin,
  nameOf,
  pathTo,
  textOf,
  type Value,
  valueAt,
} from "./values";

/** Something that is said of a field: a finding or a comment. */
export interface Note {
  severity: string;
  rule: string;
  field: string;
  label: string;
  cause: string;
  remedy: string;
}

type Complain = (path: string, cause: string, remedy: string) => void;

/**
 * Reads what was typed: numbers, and lists with an item on each line. The rest stays as it came.
 * What cannot be read is left as it is if `keepsUnread`, and else left out.
 */
function read(record: Fields, form: Form, complain: Complain, keepsUnread: boolean): Fields {
  const item = (value: Value, field: FormField, path: string): Value => {
    if (field.type === "GROUP" && isFields(value)) return group(value, path, field.isList);
    if (typeof value !== "string" || !["NUMBER", "INTEGER"].includes(field.type)) return value;
    if (!value.trim()) return undefined;
    if (field.isList) return value; // A row's mark.
    const number = readNumber(value, field.type === "INTEGER");
    if (typeof number === "number") return number;
    complain(path, `“${value}” is not read as a number.`, number);
    return keepsUnread ? value : undefined;
  };
  const held = (value: Value, path: string): Value => {
    const field = form.at(path);
    if (!field || field.isKept) return value;
    if (!field.isList) return item(value, field, path);
    if (typeof value === "string") return value.split("\n").flatMap((line) => line.trim() || []);
    if (!Array.isArray(value)) return value;
    const items = value.map((own, at) => item(own, field, `${path}[${at}]`));
    return items.filter((own) => own !== undefined);
  };
  const group = (given: Fields, path: string, isItem: boolean): Fields | undefined => {
    const fields: Record<string, Value> = {};
    for (const [name, value] of Object.entries(given)) {
      const own = name.startsWith("$") ? value : held(value, pathTo(path, name));
      if (own !== undefined) fields[name] = own;
    }
    const doubt = given.$typed && doubtAbout(textOf(valueAt(given, textOf(given.$typed))));
    if (doubt) complain(pathTo(path, textOf(given.$typed)), "The formula is not read.", doubt);
    const integral = form.within(path).filter((field) => field.isIntegral);
    if (isItem && integral.length && isUnstated(fields)) return undefined;
    let isWhole = true;
    for (const field of integral) {
      const name = nameOf(field.path);
      if (name in fields) continue;
      if (field.isList) fields[name] = [];
      else if (field.type === "TEXT" || field.type === "LONG_TEXT") fields[name] = "";
      else if (field.type === "NUMBER" && fields.formula) fields[name] = 0;
      else {
        if (!textOf(given[name]).trim()) {
          complain(pathTo(path, name), "It is missing.", "Give it, or clear what goes with it.");
        }
        isWhole = false;
      }
    }
    return isWhole || keepsUnread ? fields : undefined;
  };
  return group(record, "", false) ?? {};
}

/** For a comparison with what the server has. It can still be edited. */
export const settled = (record: Fields, form: Form) => read(record, form, () => {}, true);

// Reading a thousand rows again with every key that is pressed would make typing lag.
const readable = new WeakSet<Fields>();

/** What cannot be read. With any such field, the record must not be saved. */
export function unreadIn(edited: Fields, form: Form): Note[] {
  const unread: Note[] = [];
  const complain: Complain = (field, cause, remedy) => {
    const label = form.label(field, edited);
    unread.push({ severity: "ERROR", rule: "unread", field, label, cause, remedy });
  };
  const exchanges = rowsOf(edited).map((row) => (readable.has(row) ? null : row));
  read({ ...edited, exchanges }, form, complain, true);
  for (const [at, row] of exchanges.entries()) {
    if (row && !unread.some(({ field }) => isWithin(field, `exchanges[${at}]`))) readable.add(row);
  }
  return unread;
}

/** It lacks whatever `unreadIn` lists. `rows` are the marks of its exchanges. */
export function outgoing(edited: Fields, form: Form): { record: Fields; rows: string[] } {
  const record = read(edited, form, () => {}, false);
  const filled = rowsOf(record).filter((row) => !isBlank(row));
  const rows = filled.map(markOf);
  const positions = new Map<Value, number>(rows.map((mark, at) => [mark, at]));
  const exchanges = filled.map((row) => {
    // Only named, so that a change of the flow itself in the meantime is not contradicted.
    const { $stored, id, reference_unit, kind, direction } = flowOf(row);
    return $stored ? { ...row, flow: { id, reference_unit, kind, direction } } : row;
  });
  const placed = withCovered(record.exchanges ? { ...record, exchanges } : record, (covered) =>
    covered.flatMap((own) => (typeof own === "number" ? own : (positions.get(own) ?? []))),
  );
  return { record: unmarked(placed) as Fields, rows };
}

function unmarked(value: Value): Value {
  if (Array.isArray(value)) return value.map(unmarked);
  if (!isFields(value)) return value;
  const stated = Object.entries(value).filter(([name]) => !name.startsWith("$"));
  return Object.fromEntries(stated.map(([name, own]) => [name, unmarked(own)]));
}
