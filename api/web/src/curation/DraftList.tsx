import { Link } from "react-router";
import { graphql } from "../generated";
import type { ListedDraftFragment } from "../generated/graphql";
import { draftPath } from "../routes/paths";
import { joined } from "../ui/words";
import { purposeOf, StateBadge, Timestamp } from "./states";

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
