/** A record's fields as JSON, and the paths, such as `exchanges[2].flow.cas`, that name them. */

export type Value = string | number | boolean | null | undefined | readonly Value[] | Fields;
export type Fields = { readonly [name: string]: Value };

export const isFields = (value: Value): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const fieldsOf = (value: Value): Fields => (isFields(value) ? value : {});
export const listOf = (value: Value): readonly Value[] => (Array.isArray(value) ? value : []);
export const itemsOf = (value: Value) => listOf(value) as readonly Fields[];
export const textOf = (value: Value) => (value == null ? "" : String(value));

export function isUnstated(value: Value): boolean {
  return value == null || value === "" || (typeof value === "object" && !Object.keys(value).length);
}

function stepsOf(path: string): (string | number)[] {
  const steps = path.match(/\[\d+\]|[^.[]+/g) ?? [];
  return steps.map((step) => (step.startsWith("[") ? Number(step.slice(1, -1)) : step));
}

export function valueAt(record: Value, path: string): Value {
  return stepsOf(path).reduce<Value>(
    (held, step) => (typeof step === "number" ? listOf(held)[step] : fieldsOf(held)[step]),
    record,
  );
}

/** What is unstated is left out, and so is a group that then says nothing. */
export function withValue(record: Fields, path: string, value: Value): Fields {
  const put = (held: Value, [step, ...rest]: (string | number)[]): Value => {
    if (step === undefined) return value;
    if (typeof step === "number") {
      return listOf(held).map((item, at) => (at === step ? put(item, rest) : item));
    }
    const { [step]: old, ...others } = fieldsOf(held);
    const inner = put(old, rest);
    return isUnstated(inner) ? others : { ...fieldsOf(held), [step]: inner };
  };
  return fieldsOf(put(record, stepsOf(path)));
}

export const withValues = (record: Fields, values: Fields): Fields =>
  Object.entries(values).reduce((own, [path, value]) => withValue(own, path, value), record);

export const pathTo = (group: string, name: string) => (group ? `${group}.${name}` : name);
export const parentOf = (path: string) => path.replace(/(\[\d*\]|\.?[^.[\]]+)$/, "");
export const nameOf = (path: string) => path.slice(path.lastIndexOf(".") + 1);

export function isWithin(path: string, outer: string): boolean {
  return path === outer || path.startsWith(`${outer}.`) || path.startsWith(`${outer}[`);
}

/** The editor's own marks begin with "$", and do not count. */
export function isSame(a: Value, b: Value): boolean {
  if (a === b || (isUnstated(a) && isUnstated(b))) return true;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, at) => isSame(item, b[at]));
  }
  return isFields(a) && isFields(b) && namesIn(a, b).every((name) => isSame(a[name], b[name]));
}

export function namesIn(...records: Fields[]): string[] {
  return [...new Set(records.flatMap(Object.keys))].filter((name) => !name.startsWith("$"));
}
