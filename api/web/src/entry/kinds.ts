import type { RecordKind } from "../generated/graphql";
import { curationPath, recordPath } from "../routes/paths";

export const KINDS: readonly RecordKind[] = ["PROCESS", "FLOW", "TECHNOLOGY", "SOURCE", "ACTOR"];

export function listPath(database: string, kind: RecordKind): string {
  return `${curationPath(database, "records")}&kind=${kind.toLowerCase()}`;
}

/** Where a published record is seen. */
export function shownAt(database: string, kind: RecordKind, key: string): string {
  return recordPath(database, kind, key) ?? listPath(database, kind);
}
