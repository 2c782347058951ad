import { useState } from "react";
import { useNavigate } from "react-router";
import { graphql } from "../../generated";
import { draftPath } from "../../routes/paths";
import { useSession } from "../../session/session";
import { Dialog } from "../../ui/Dialog";
import { LongText } from "../../ui/form";
import { useUrlChange } from "../../ui/urlState";
import { useChange } from "../../ui/useChange";
import type { Versioned } from "./Versions";

const RestoreVersion = graphql(`
  mutation RestoreVersion($database: String!, $kind: RecordKind!, $id: String!, $revision: Int!, $reason: String!) {
    restoreVersion(database: $database, kind: $kind, id: $id, revision: $revision, reason: $reason) {
      id state relinked
    }
  }
`);

export function Restore({
  onClose,
  ...asked
}: Versioned & { revision: number; onClose: () => void }) {
  const [reason, setReason] = useState("");
  const { isAlone } = useSession();
  const navigate = useNavigate();
  const change = useUrlChange();
  const write = useChange(RestoreVersion, ({ restoreVersion: draft }) => {
    onClose();
    if (draft.state === "PUBLISHED" && !draft.relinked.length)
      change({ from: null, to: null, versions: null });
    else navigate(draftPath(asked.database, draft.id));
  });
  return (
    <Dialog
      title={`Restore the version of revision ${asked.revision}?`}
      action={isAlone ? "Restore" : "Begin a draft"}
      write={write}
      onConfirm={() => write.mutate({ ...asked, reason })}
      onClose={onClose}
    >
      <p>
        {isAlone
          ? "It is published as a new version at once."
          : "It becomes a draft, to be reviewed like any other change."}{" "}
        The versions since then are kept.
      </p>
      <LongText label="Why" value={reason} onChange={setReason} />
    </Dialog>
  );
}
