import { withArticle } from "../entry/kinds";
import type { DraftState, RecordKind } from "../generated/graphql";
import { inWords } from "../ui/words";

const TONES: Partial<Record<DraftState, string>> = {
  CHANGES_REQUESTED: "warning",
  APPROVED: "accent",
  PUBLISHED: "accent",
};

export function StateBadge({ state }: { state: DraftState }) {
  return <span className={`badge ${TONES[state] ?? ""}`}>{inWords(state)}</span>;
}

export function purposeOf(draft: { kind: RecordKind; isNew: boolean; retires: boolean }): string {
  const verb = draft.retires ? "Retires" : draft.isNew ? "Adds" : "Changes";
  return `${verb} ${withArticle(draft.kind)}`;
}

export function Timestamp({ at }: { at: string }) {
  const shown = new Date(at).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return <time dateTime={at}>{shown}</time>;
}
