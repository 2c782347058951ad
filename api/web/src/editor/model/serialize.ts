/** Turns a record as it is typed into the JSON that the server takes. */

import { formulaProblem, readNumber } from "./amounts";
import type { FieldDefinition, FormSchema } from "./formSchema";
import { asText, isEmpty, isObject, type JsonObject, type JsonValue } from "./json";
import { fieldName, isWithin, joinPath, valueAt } from "./paths";
import { flowOf, isBlank, mapCoveredRows, rowIdOf, rowsOf } from "./rows";

/** A finding or a comment about one field. */
export interface Note {
  severity: string;
  rule: string;
  field: string;
  label: string;
  cause: string;
  remedy: string;
}

type ReportError = (path: string, cause: string, remedy: string) => void;

/**
 * Parses typed text into numbers, and into lists with an item on each line. Text that cannot be
 * parsed is kept if `keepsInvalid`, and otherwise left out.
 */
function parseFields(
  record: JsonObject,
  form: FormSchema,
  report: ReportError,
  keepsInvalid: boolean,
): JsonObject {
  const parseItem = (value: JsonValue, field: FieldDefinition, path: string): JsonValue => {
    if (field.type === "GROUP" && isObject(value)) return parseGroup(value, path, field.isList);
    if (typeof value !== "string" || !["NUMBER", "INTEGER"].includes(field.type)) return value;
    if (!value.trim()) return undefined;
    if (field.isList) return value; // A row id.
    const number = readNumber(value, field.type === "INTEGER");
    if (typeof number === "number") return number;
    report(path, `“${value}” is not read as a number.`, number);
    return keepsInvalid ? value : undefined;
  };
  const parseValue = (value: JsonValue, path: string): JsonValue => {
    const field = form.at(path);
    if (!field || field.isKept) return value;
    if (!field.isList) return parseItem(value, field, path);
    if (typeof value === "string") return value.split("\n").flatMap((line) => line.trim() || []);
    if (!Array.isArray(value)) return value;
    const items = value.map((element, index) => parseItem(element, field, `${path}[${index}]`));
    return items.filter((element) => element !== undefined);
  };
  const parseGroup = (typed: JsonObject, path: string, isItem: boolean): JsonObject | undefined => {
    const fields: Record<string, JsonValue> = {};
    for (const [name, value] of Object.entries(typed)) {
      const parsed = name.startsWith("$") ? value : parseValue(value, joinPath(path, name));
      if (parsed !== undefined) fields[name] = parsed;
    }
    const problem = typed.$typed && formulaProblem(asText(valueAt(typed, asText(typed.$typed))));
    if (problem) report(joinPath(path, asText(typed.$typed)), "The formula is not read.", problem);
    const integral = form.within(path).filter((field) => field.isIntegral);
    if (isItem && integral.length && isEmpty(fields)) return undefined;
    let isWhole = true;
    for (const field of integral) {
      const name = fieldName(field.path);
      if (name in fields) continue;
      if (field.isList) fields[name] = [];
      else if (field.type === "TEXT" || field.type === "LONG_TEXT") fields[name] = "";
      else if (field.type === "NUMBER" && fields.formula) fields[name] = 0;
      else {
        if (!asText(typed[name]).trim()) {
          report(joinPath(path, name), "It is missing.", "Give it, or clear what goes with it.");
        }
        isWhole = false;
      }
    }
    return isWhole || keepsInvalid ? fields : undefined;
  };
  return parseGroup(record, "", false) ?? {};
}

/** Parses a record but keeps it editable, for a comparison with the server's version. */
export const parseRecord = (record: JsonObject, form: FormSchema) =>
  parseFields(record, form, () => {}, true);

// Caches the rows with no errors, since parsing a thousand on each key press would lag.
const validRows = new WeakSet<JsonObject>();

/** Lists the fields that cannot be parsed. A record with any must not be saved. */
export function parseErrors(edited: JsonObject, form: FormSchema): Note[] {
  const errors: Note[] = [];
  const report: ReportError = (field, cause, remedy) => {
    const label = form.label(field, edited);
    errors.push({ severity: "ERROR", rule: "unread", field, label, cause, remedy });
  };
  const exchanges = rowsOf(edited).map((row) => (validRows.has(row) ? null : row));
  parseFields({ ...edited, exchanges }, form, report, true);
  for (const [index, row] of exchanges.entries()) {
    if (row && !errors.some(({ field }) => isWithin(field, `exchanges[${index}]`)))
      validRows.add(row);
  }
  return errors;
}

/** Makes the JSON to send, less what `parseErrors` lists. `rows` are its exchanges' row ids. */
export function serializeRecord(
  edited: JsonObject,
  form: FormSchema,
): { record: JsonObject; rows: string[] } {
  const record = parseFields(edited, form, () => {}, false);
  const filled = rowsOf(record).filter((row) => !isBlank(row));
  const rows = filled.map(rowIdOf);
  const positions = new Map<JsonValue, number>(rows.map((rowId, index) => [rowId, index]));
  const exchanges = filled.map((row) => {
    // A stored flow is only named, so that a concurrent change of the flow is not undone.
    const { $stored, id, reference_unit, kind, direction } = flowOf(row);
    return $stored ? { ...row, flow: { id, reference_unit, kind, direction } } : row;
  });
  const placed = mapCoveredRows(record.exchanges ? { ...record, exchanges } : record, (covered) =>
    covered.flatMap((rowId) => (typeof rowId === "number" ? rowId : (positions.get(rowId) ?? []))),
  );
  return { record: withoutEditorKeys(placed) as JsonObject, rows };
}

function withoutEditorKeys(value: JsonValue): JsonValue {
  if (Array.isArray(value)) return value.map(withoutEditorKeys);
  if (!isObject(value)) return value;
  const stated = Object.entries(value).filter(([name]) => !name.startsWith("$"));
  return Object.fromEntries(stated.map(([name, inner]) => [name, withoutEditorKeys(inner)]));
}
