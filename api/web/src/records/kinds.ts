import type { RecordKind } from "../generated/graphql";
import { inWords } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { curationPath, recordPath } from "../routes/paths";

export const RECORD_KINDS: readonly RecordKind[] = [
  "PROCESS",
  "FLOW",
  "TECHNOLOGY",
  "SOURCE",
  "ACTOR",
];

export const KIND_PLURALS: Record<RecordKind, string> = {
  PROCESS: "processes",
  FLOW: "flows",
  TECHNOLOGY: "technologies",
  SOURCE: "sources",
  ACTOR: "actors",
};

export const KIND_OPTIONS = RECORD_KINDS.map((kind) => [kind, inWords(kind)] as const);

export const withArticle = (kind: RecordKind) =>
  `${kind === "ACTOR" ? "an" : "a"} ${kind.toLowerCase()}`;

/** The kind of record that the URL names, or else processes. */
export function useRecordKind(): RecordKind {
  const [name] = useUrlState("kind", "");
  return RECORD_KINDS.find((kind) => kind === name.toUpperCase()) ?? "PROCESS";
}

export function recordListPath(database: string, kind: RecordKind): string {
  return `${curationPath(database, "records")}&kind=${kind.toLowerCase()}`;
}

/** The URL of a published record's page or, for an actor, of its list. */
export function publishedPath(database: string, kind: RecordKind, key: string): string {
  return recordPath(database, kind, key) ?? recordListPath(database, kind);
}
