import { Link } from "react-router";
import type { DraftState, ListedDraftFragment, RecordKind } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { inWords, joined } from "../../lib/format";
import { withArticle } from "../../records/kinds";
import { draftPath } from "../../routes/paths";
import { Timestamp } from "../../ui";

graphql(`
  fragment ListedDraft on Draft {
    id database kind name state isNew retires reason editors reviewers changedAt
  }
`);

interface Props {
  drafts: readonly ListedDraftFragment[];
  namesDatabase?: boolean;
}

export function DraftList({ drafts, namesDatabase }: Props) {
  return (
    <ul className="plain items">
      {drafts.map((draft) => (
        <li key={`${draft.database} ${draft.id}`}>
          <p className="toolbar">
            <Link to={draftPath(draft.database, draft.id)}>
              <strong>{draft.name || "Unnamed"}</strong>
            </Link>
            <StateBadge state={draft.state} />
            <span className="grow" />
            <span className="muted small">
              <Timestamp at={draft.changedAt} />
            </span>
          </p>
          <p className="muted small">
            {joined([
              namesDatabase && draft.database,
              purposeOf(draft),
              `by ${draft.editors.join(", ")}`,
              draft.reviewers.length > 0 && `reviewed by ${draft.reviewers.join(", ")}`,
              draft.reason.slice(0, 200),
            ])}
          </p>
        </li>
      ))}
    </ul>
  );
}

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
