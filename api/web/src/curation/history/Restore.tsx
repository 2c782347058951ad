import { useState } from "react";
import { useNavigate } from "react-router";
import { graphql } from "../../generated";
import { draftPath } from "../../routes/paths";
import { useSession } from "../../session/session";
import { Dialog } from "../../ui/Dialog";
import { TextArea } from "../../ui/form";
import { useUrlChange } from "../../ui/urlState";
import { useGraphqlMutation } from "../../ui/useChange";
import type { RecordReference } from "./Versions";

const RestoreVersion = graphql(`
  mutation RestoreVersion($database: String!, $kind: RecordKind!, $id: String!, $revision: Int!, $reason: String!) {
    restoreVersion(database: $database, kind: $kind, id: $id, revision: $revision, reason: $reason) {
      id state relinked
    }
  }
`);

export function RestoreDialog({
  onClose,
  ...version
}: RecordReference & { revision: number; onClose: () => void }) {
  const [reason, setReason] = useState("");
  const { isSingleUser } = useSession();
  const navigate = useNavigate();
  const change = useUrlChange();
  const mutation = useGraphqlMutation(RestoreVersion, ({ restoreVersion: draft }) => {
    onClose();
    if (draft.state === "PUBLISHED" && !draft.relinked.length)
      change({ from: null, to: null, versions: null });
    else navigate(draftPath(version.database, draft.id));
  });
  return (
    <Dialog
      title={`Restore the version of revision ${version.revision}?`}
      action={isSingleUser ? "Restore" : "Begin a draft"}
      mutation={mutation}
      onConfirm={() => mutation.mutate({ ...version, reason })}
      onClose={onClose}
    >
      <p>
        {isSingleUser
          ? "It is published as a new version at once."
          : "It becomes a draft, to be reviewed like any other change."}{" "}
        The versions since then are kept.
      </p>
      <TextArea label="Why" value={reason} onChange={setReason} />
    </Dialog>
  );
}
