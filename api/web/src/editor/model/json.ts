/** The JSON values that a record is made of, with their coercions and comparisons. */

export type JsonValue =
  string | number | boolean | null | undefined | readonly JsonValue[] | JsonObject;
export type JsonObject = { readonly [name: string]: JsonValue };

export const isObject = (value: JsonValue): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const asObject = (value: JsonValue): JsonObject => (isObject(value) ? value : {});
export const asList = (value: JsonValue): readonly JsonValue[] =>
  Array.isArray(value) ? value : [];
export const asObjects = (value: JsonValue) => asList(value) as readonly JsonObject[];
export const asText = (value: JsonValue) => (value == null ? "" : String(value));

export function isEmpty(value: JsonValue): boolean {
  return value == null || value === "" || (typeof value === "object" && !Object.keys(value).length);
}

/** Compares two values deeply, ignoring the editor's own keys, which begin with "$". */
export function isEqual(a: JsonValue, b: JsonValue): boolean {
  if (a === b || (isEmpty(a) && isEmpty(b))) return true;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => isEqual(item, b[index]));
  }
  return isObject(a) && isObject(b) && fieldNames(a, b).every((name) => isEqual(a[name], b[name]));
}

export function fieldNames(...records: JsonObject[]): string[] {
  return [...new Set(records.flatMap(Object.keys))].filter((name) => !name.startsWith("$"));
}
