/** A record's fields as JSON, and the paths, such as `exchanges[2].flow.cas`, that name them. */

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

function pathSegments(path: string): (string | number)[] {
  const steps = path.match(/\[\d+\]|[^.[]+/g) ?? [];
  return steps.map((step) => (step.startsWith("[") ? Number(step.slice(1, -1)) : step));
}

export function valueAt(record: JsonValue, path: string): JsonValue {
  return pathSegments(path).reduce<JsonValue>(
    (parent, step) => (typeof step === "number" ? asList(parent)[step] : asObject(parent)[step]),
    record,
  );
}

/** Returns a copy with a value set at a path. Empty values and empty groups are removed. */
export function withValue(record: JsonObject, path: string, value: JsonValue): JsonObject {
  const put = (parent: JsonValue, [step, ...rest]: (string | number)[]): JsonValue => {
    if (step === undefined) return value;
    if (typeof step === "number") {
      return asList(parent).map((item, index) => (index === step ? put(item, rest) : item));
    }
    const { [step]: old, ...others } = asObject(parent);
    const inner = put(old, rest);
    return isEmpty(inner) ? others : { ...asObject(parent), [step]: inner };
  };
  return asObject(put(record, pathSegments(path)));
}

export const withValues = (record: JsonObject, values: JsonObject): JsonObject =>
  Object.entries(values).reduce((result, [path, value]) => withValue(result, path, value), record);

export const joinPath = (group: string, name: string) => (group ? `${group}.${name}` : name);
export const parentPath = (path: string) => path.replace(/(\[\d*\]|\.?[^.[\]]+)$/, "");
export const fieldName = (path: string) => path.slice(path.lastIndexOf(".") + 1);

export function isWithin(path: string, outer: string): boolean {
  return path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);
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
