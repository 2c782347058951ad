import { useState } from "react";
import { Link } from "react-router";
import type { ReviewedDraftFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { RecordStatus } from "../../layout/NotFound";
import { PageHeader } from "../../layout/PageHeader";
import { counted, joined } from "../../lib/format";
import { useUrlState } from "../../lib/urlState";
import { describeLinks, Moves } from "../../links/Moves";
import { attachments } from "../../process/documentation/parts";
import { editPath, recordPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { Checkbox, LinkButton, TextList } from "../../ui";
import { Findings } from "../checks/Findings";
import { purposeOf, StateBadge } from "../drafts/DraftList";
import { Changes } from "../history/Changes";
import { CommentDialog, Comments, type CommentTopic } from "./Comments";
import { DraftActions } from "./DraftActions";
import { ProviderChanges } from "./ProviderChanges";
import { NO_REFETCH } from "./queries";
import { ApprovalRecord, ReviewEvents, ReviewProgress } from "./ReviewProgress";

graphql(`
  fragment ReviewedDraft on Draft {
    ...ListedDraft
    key edition merges revision obstacle possibleReviewers feed relinked
    moves(preview: false) { ...ShownMoves }
    failedChecks { rule }
    changes { ...ShownChange }
    contents { ...ShownChange }
    attachments { name content }
    checks { findings { ...ShownFinding } }
    comments { number at author text edition field label replyTo assignee doneBy }
    events { at author text state }
    approval {
      author at
      verification {
        referencesChecked recalculated comparedWithPublished procedure result
        name address email telephone credentials
      }
    }
  }
`);

const DraftUnderReview = graphql(`
  query DraftUnderReview($database: String!, $id: String!) {
    database(name: $database) { curators draft(id: $id) { ...ReviewedDraft } }
  }
`);

export default function DraftPage() {
  const [database] = useUrlState("database", "");
  const [id] = useUrlState("id", "");
  const query = useGraphql(DraftUnderReview, { database, id }, NO_REFETCH);
  return (
    <RecordStatus query={query} pick={(data) => data.database?.draft}>
      {(draft) => <Review draft={draft} curators={query.data?.database?.curators ?? []} />}
    </RecordStatus>
  );
}

function Review({ draft, curators }: { draft: ReviewedDraftFragment; curators: string[] }) {
  const { database, kind, id, state } = draft;
  const [topic, setTopic] = useState<CommentTopic>();
  const [shown, setShown] = useUrlState("show", "changes");
  const isWhole = draft.isNew || shown === "all";
  const isOpen = state !== "PUBLISHED" && state !== "WITHDRAWN";
  const mayEdit = useMayWrite(database) && isOpen && !draft.retires;
  const { findings } = draft.checks;
  const errors = findings.filter(({ severity }) => severity === "ERROR").length;
  const exists = state === "PUBLISHED" ? !draft.retires : !draft.isNew;
  const movedHere = draft.moves.find((moves) => moves.database === database);
  const page = exists && recordPath(database, kind, draft.key);
  return (
    <>
      <PageHeader
        database={database}
        kind="Draft"
        name={draft.name || "Unnamed"}
        actions={<DraftActions draft={draft} mayEdit={mayEdit} />}
      >
        <StateBadge state={state} />
        <span>
          {joined([
            purposeOf(draft),
            `edition ${draft.edition}`,
            `by ${draft.editors.join(", ")}`,
            draft.reviewers.length > 0 && `reviewed by ${draft.reviewers.join(", ")}`,
          ])}
        </span>
        {page && <Link to={page}>See the published {kind.toLowerCase()}</Link>}
      </PageHeader>
      <ReviewProgress draft={draft} />
      {draft.obstacle && (
        <p className="notice warning" role="alert">
          {draft.obstacle}
        </p>
      )}
      {draft.relinked.length > 0 && (
        <div className="notice warning">
          <strong>It changed the providers of other processes</strong>
          <TextList items={movedHere ? describeLinks(movedHere) : [...new Set(draft.relinked)]} />
        </div>
      )}
      <Moves moves={draft.moves} linksListed={draft.relinked.length ? database : undefined} />
      <div className="stack review">
        <div className="stack">
          {isOpen && !draft.retires && (
            <section className="card stack tight" aria-label="Automatic checks">
              <h2>Automatic checks</h2>
              <p className="muted small">
                {findings.length
                  ? `${counted(errors, "error")} and ${counted(findings.length - errors, "warning")}.`
                  : "It passes them all."}
              </p>
              <Findings
                findings={findings}
                linkTo={
                  mayEdit ? (field) => editPath({ database, kind, draft: id, field }) : undefined
                }
              />
            </section>
          )}
          {isOpen && (kind === "PROCESS" || kind === "FLOW") && <ProviderChanges draft={draft} />}
          {!draft.isNew && !draft.retires && (
            <Checkbox
              label="Show the whole record"
              checked={isWhole}
              onChange={(is) => setShown(is ? "all" : "changes")}
            />
          )}
          <Changes
            title={isWhole ? "Contents" : draft.retires ? "What is retired" : "Changes"}
            changes={isWhole ? draft.contents : draft.changes}
            action={
              isOpen
                ? ({ kind, field, label }) => (
                    <LinkButton
                      aria-label={`Comment on ${label}`}
                      onClick={() =>
                        // A removed item's position now belongs to another, so the comment names it
                        // in text.
                        setTopic(
                          kind === "REMOVED" && field.endsWith("]")
                            ? { text: `${label}: ` }
                            : { field, label },
                        )
                      }
                    >
                      Comment
                    </LinkButton>
                  )
                : undefined
            }
          />
        </div>
        <div className="stack">
          <section className="card stack tight" aria-label="Reason">
            <h2>Reason</h2>
            <p className="prose">{draft.reason || "None is given yet."}</p>
            {draft.merges.length > 0 && (
              <p className="prose">
                It takes the place of {draft.merges.join(", ")} in all processes.
              </p>
            )}
          </section>
          {draft.attachments.length > 0 && (
            <section className="card stack tight" aria-label="Files">
              <h2>Files</h2>
              {attachments(draft.attachments)}
            </section>
          )}
          {draft.approval && <ApprovalRecord approval={draft.approval} />}
          <Comments draft={draft} onTopic={isOpen ? setTopic : undefined} />
          <ReviewEvents events={draft.events} />
        </div>
      </div>
      {topic && (
        <CommentDialog
          draft={draft}
          topic={topic}
          curators={curators}
          onClose={() => setTopic(undefined)}
        />
      )}
    </>
  );
}
