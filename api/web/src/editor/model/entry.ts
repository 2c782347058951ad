import type { EntryInput, RecordKind, WholeEntryFragment } from "../../generated/graphql";
import { asObject, asText, isObject, type JsonObject, type JsonValue } from "./json";
import { newRow, withRowIds } from "./rows";

export interface RelatedRecord {
  kind: RecordKind;
  record: JsonObject;
}

/** An entry as it is being edited. */
export interface Entry extends Omit<WholeEntryFragment, "record" | "related"> {
  record: JsonObject;
  related: readonly RelatedRecord[];
}

export const recordOf = (response?: { record: unknown } | null) =>
  asObject(response?.record as JsonValue);

/** Makes a server's entry editable. The flows of `published` are known to be stored. */
export function toEntry(response: WholeEntryFragment, published = recordOf(response)): Entry {
  const related = response.related.map((item) => ({ kind: item.kind, record: recordOf(item) }));
  return { ...response, record: withRowIds(recordOf(response), published), related };
}

export function newEntry(kind: RecordKind): Entry {
  const product = newRow({ direction: "output", role: "reference" });
  const record = kind === "PROCESS" ? { exchanges: [product] } : {};
  const none = { key: "", base: "", reason: "", draft: "", copyOf: "", edition: null };
  return { ...none, kind, record, related: [], merges: [] };
}

/** The text by which a process refers to a related record. */
export const referenceTo = ({ kind, record }: RelatedRecord) =>
  asText(kind === "TECHNOLOGY" ? record.name : record.id);

export function titleOf(record: JsonObject): string {
  return asText(record.name || record.title || record.citation);
}

function mentions(value: JsonValue, reference: string): boolean {
  if (Array.isArray(value)) return value.some((item) => mentions(item, reference));
  if (isObject(value)) return mentions(Object.values(value), reference);
  return typeof value === "string" && value.length === reference.length
    ? value.toLowerCase() === reference.toLowerCase()
    : false;
}

/** Builds the input for saving, without related records that are no longer referred to. */
export function toEntryInput(entry: Entry, record: JsonObject): EntryInput {
  const related = entry.related.filter((item) => mentions(record, referenceTo(item)));
  return { ...entry, record, related };
}
