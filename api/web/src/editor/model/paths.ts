/** Reading and writing a record at a path, such as `exchanges[2].flow.cas`. */

import { asList, asObject, isEmpty, type JsonObject, type JsonValue } from "./json";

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

export const isAmong = (path: string, outer: readonly string[]) =>
  outer.some((parent) => isWithin(path, parent));
