import type { EntryInput, RecordKind, WholeEntryFragment } from "../../generated/graphql";
import { marked, newRow } from "./rows";
import { type Fields, fieldsOf, isFields, textOf, type Value } from "./values";

export interface Related {
  kind: RecordKind;
  record: Fields;
}

/** An entry as it is being edited. */
export interface Work extends Omit<WholeEntryFragment, "record" | "related"> {
  record: Fields;
  related: readonly Related[];
}

export const recordIn = (entry?: { record: unknown } | null) => fieldsOf(entry?.record as Value);

/** The flows of `published` are known to be in the database. */
export function workOn(entry: WholeEntryFragment, published = recordIn(entry)): Work {
  const related = entry.related.map((own) => ({ kind: own.kind, record: recordIn(own) }));
  return { ...entry, record: marked(recordIn(entry), published), related };
}

export function newWork(kind: RecordKind): Work {
  const product = newRow({ direction: "output", role: "reference" });
  const record = kind === "PROCESS" ? { exchanges: [product] } : {};
  const none = { key: "", base: "", reason: "", draft: "", copyOf: "", edition: null };
  return { ...none, kind, record, related: [], merges: [] };
}

/** What a process calls it by. */
export const referenceTo = ({ kind, record }: Related) =>
  textOf(kind === "TECHNOLOGY" ? record.name : record.id);

export function titleOf(record: Fields): string {
  return textOf(record.name || record.title || record.citation);
}

function mentions(value: Value, reference: string): boolean {
  if (Array.isArray(value)) return value.some((item) => mentions(item, reference));
  if (isFields(value)) return mentions(Object.values(value), reference);
  return typeof value === "string" && value.length === reference.length
    ? value.toLowerCase() === reference.toLowerCase()
    : false;
}

/** New records that it no longer refers to are not made. */
export function entryOf(work: Work, record: Fields): EntryInput {
  const related = work.related.filter((own) => mentions(record, referenceTo(own)));
  return { ...work, record, related };
}
