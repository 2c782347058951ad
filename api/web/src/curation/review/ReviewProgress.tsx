import type { DraftState, ReviewedDraftFragment } from "../../generated/graphql";
import { inWords } from "../../lib/format";
import { useSession } from "../../session/session";
import { FieldList, Timestamp } from "../../ui";

type Draft = ReviewedDraftFragment;

function whatNext({ state, failedChecks, events, reviewers, revision }: Draft): string {
  const returned = events.filter(({ text }) => text.startsWith("Requested changes")).at(-1);
  return {
    DRAFT: "It counts in no result. Its provider submits it when it is ready.",
    SUBMITTED: "It passed the automatic checks, and waits for a validator to be assigned.",
    IN_REVIEW: `It waits for ${reviewers.join(" or ")} to approve it or to request changes.`,
    CHANGES_REQUESTED: failedChecks.length
      ? "It failed the automatic checks. Correct the errors, and submit it again."
      : `${returned?.author}: ${returned?.text.replace("Requested changes: ", "")}`,
    APPROVED: "A provider can publish it. Any change now needs a new review.",
    PUBLISHED: `It was published in revision ${revision}.`,
    WITHDRAWN: "It was withdrawn, and changed nothing.",
  }[state];
}

export function ReviewProgress({ draft }: { draft: Draft }) {
  const { isSingleUser } = useSession();
  const isReturned = draft.state === "CHANGES_REQUESTED";
  const verdict = isReturned ? "CHANGES_REQUESTED" : "APPROVED";
  const steps: DraftState[] = ["DRAFT", "SUBMITTED", "IN_REVIEW", verdict, "PUBLISHED"];
  const waitsAlone = isSingleUser && (draft.state === "DRAFT" || draft.state === "SUBMITTED");
  return (
    <section className="card stack tight" aria-label="Where it stands">
      {!isSingleUser && (
        <ol className="plain review-steps">
          {steps.map((step) => (
            <li key={step} aria-current={step === draft.state && "step"}>
              {inWords(step)}
            </li>
          ))}
        </ol>
      )}
      <p className={isReturned ? "notice warning prose" : "muted"} role="status">
        {waitsAlone ? "It counts in no result until you publish it." : whatNext(draft)}
      </p>
    </section>
  );
}

export function ApprovalRecord({ approval }: { approval: NonNullable<Draft["approval"]> }) {
  const { verification: checked } = approval;
  return (
    <section className="card stack tight" aria-label="Record of the review">
      <h2>Record of the review</h2>
      <p className="muted small">
        Approved by {approval.author}, <Timestamp at={approval.at} />
      </p>
      <FieldList
        type="Verification"
        of={checked}
        shown={{
          referencesChecked: `${checked.referencesChecked}% of flows`,
          recalculated: `${checked.recalculated}% of flows`,
          comparedWithPublished: `${checked.comparedWithPublished}% of flows`,
        }}
      />
    </section>
  );
}

export function ReviewEvents({ events }: Pick<Draft, "events">) {
  const numbered = events.map((event, number) => ({ ...event, number })).reverse();
  return (
    <section className="card stack tight" aria-label="Steps so far">
      <h2>Steps so far</h2>
      <ol className="plain items">
        {numbered.map(({ number, at, author, text }) => (
          <li key={number}>
            <p className="prose">{text}</p>
            <p className="muted small">
              {author}, <Timestamp at={at} />
            </p>
          </li>
        ))}
      </ol>
    </section>
  );
}
