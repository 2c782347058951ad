import { type ComponentType, useState } from "react";
import { Link } from "react-router";
import type { DraftState, ReviewedDraftFragment } from "../../generated/graphql";
import { editPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { useSession } from "../../session/session";
import { Failure } from "../../ui/Status";
import { useChange } from "../../ui/useChange";
import { Approving, type Asking, Assigning, Overriding, Returning, Withdrawing } from "./dialogs";
import { PublishDrafts, SubmitForReview } from "./mutations";

/** What the viewer can do with the draft now. The server decides again. */
export function Decisions({ draft, mayEdit }: { draft: ReviewedDraftFragment; mayEdit: boolean }) {
  const { database, id, kind, edition, state } = draft;
  const { account, role, isAlone } = useSession();
  const mayWrite = useMayWrite(database);
  const [open, setOpen] = useState<{ Question: ComponentType<Asking> }>();
  const submitting = useChange(SubmitForReview);
  const publishing = useChange(PublishDrafts);
  if (state === "PUBLISHED" || state === "WITHDRAWN") return null;

  const isIn = (...states: DraftState[]) => states.includes(state);
  const isAdministrator = role === "administrator";
  const assigns = !isAlone && (isAdministrator || role === "validator");
  const isReviewer = draft.reviewers.includes(account ?? "");
  const isOwn = isAdministrator || !!draft.feed || draft.editors.includes(account ?? "");
  const error = submitting.error ?? publishing.error;
  const asking = (label: string, Question: ComponentType<Asking>, className?: string) => (
    <button type="button" className={className} onClick={() => setOpen({ Question })}>
      {label}
    </button>
  );
  return (
    <div className="toolbar actions">
      {mayWrite && isOwn && asking("Withdraw", Withdrawing)}
      {mayEdit && (
        <Link className="button" to={editPath({ database, kind, draft: id })}>
          Edit
        </Link>
      )}
      {isAdministrator &&
        !isAlone &&
        !isIn("APPROVED") &&
        asking("Publish without review", Overriding)}
      {mayWrite && !isAlone && isIn("DRAFT", "CHANGES_REQUESTED") && (
        <button
          type="button"
          className="primary"
          disabled={submitting.isPending}
          onClick={() => submitting.mutate({ database, id, edition })}
        >
          Submit for review
        </button>
      )}
      {assigns &&
        isIn("SUBMITTED", "IN_REVIEW") &&
        asking("Assign reviewers", Assigning, isIn("SUBMITTED") ? "primary" : undefined)}
      {isReviewer && isIn("IN_REVIEW", "APPROVED") && asking("Request changes", Returning)}
      {isReviewer && isIn("IN_REVIEW") && asking("Approve", Approving, "primary")}
      {mayWrite && (isAlone || isIn("APPROVED")) && (
        <button
          type="button"
          className="primary"
          disabled={publishing.isPending}
          onClick={() => publishing.mutate({ database, ids: [id] })}
        >
          {publishing.isPending ? "Publishing…" : "Publish"}
        </button>
      )}
      {error && <Failure message={error.message} />}
      {open && <open.Question draft={draft} onClose={() => setOpen(undefined)} />}
    </div>
  );
}
