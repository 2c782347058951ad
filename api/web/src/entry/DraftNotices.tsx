import type { EditedDraftFragment } from "../generated/graphql";
import { useSession } from "../session/session";
import { counted } from "../ui/numbers";

/** Where a draft stands, and what a change would do to that. */
export function DraftNotices({ draft }: { draft: EditedDraftFragment }) {
  const { isSingleUser } = useSession();
  const faults = draft.faults.filter(({ severity }) => severity === "ERROR").length;
  const failed = draft.failedChecks.length;
  if (isSingleUser && faults) {
    return (
      <p className="notice warning" role="status">
        It is kept as a draft and is not published, because of {counted(faults, "fault")}. Correct
        what the checks list as errors, and save again.
      </p>
    );
  }
  if (draft.state === "CHANGES_REQUESTED") {
    return (
      <p className="notice warning">
        It was returned{failed ? ` for ${counted(failed, "failed check")}` : " by a reviewer"}. What
        is still to do stands at the fields and under Checks. Then submit it again.
      </p>
    );
  }
  if (draft.state === "DRAFT") return null;
  return (
    <p className="notice">
      It is {draft.state === "APPROVED" ? "approved" : "waiting for its review"}. If you save a
      change, it must be submitted and reviewed again.
    </p>
  );
}
