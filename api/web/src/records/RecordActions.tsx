import { useState } from "react";
import { Link, useNavigate } from "react-router";
import type { RecordKind } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { useResetMutation } from "../graphql/mutations";
import { useAnnounceMoves } from "../links/Moves";
import { draftPath, editPath, searchPath } from "../routes/paths";
import { useMayWrite } from "../session/access";
import { useSession } from "../session/session";
import { Button, Dialog, TextField } from "../ui";
import { RECORD_KINDS, recordListPath } from "./kinds";

const RetireRecord = graphql(`
  mutation RetireRecord($database: String!, $kind: RecordKind!, $id: String!, $reason: String!) {
    retireRecord(database: $database, kind: $kind, id: $id, reason: $reason) {
      id state relinked moves(preview: false) { ...ShownMoves }
    }
  }
`);

interface Props {
  database: string;
  kind: RecordKind;
  id: string;
  name: string;
  /** In a list they are small, and each says which record it is for. */
  inList?: boolean;
}

/** The Edit, Copy and Retire buttons, for viewers who may write. */
export function RecordActions(props: Props) {
  const { database, kind, id: key, name, inList } = props;
  const [isRetiring, setRetiring] = useState(false);
  if (!useMayWrite(database)) return null;
  const ariaLabel = (action: string) => (inList ? `${action} ${name}` : undefined);
  const link = (action: string, copy: boolean) => (
    <Link
      className={inList ? undefined : "button"}
      aria-label={ariaLabel(action)}
      to={editPath({ database, kind, key, copy })}
    >
      {action}
    </Link>
  );
  return (
    <div className="toolbar">
      {link("Edit", false)}
      {link("Copy", true)}
      <Button
        className={inList ? "link" : undefined}
        aria-label={ariaLabel("Retire")}
        onClick={() => setRetiring(true)}
      >
        Retire
      </Button>
      {isRetiring && <RetireDialog {...props} onClose={() => setRetiring(false)} />}
    </div>
  );
}

function RetireDialog({ database, kind, id, name, onClose }: Props & { onClose: () => void }) {
  const { isSingleUser } = useSession();
  const [reason, setReason] = useState("");
  const navigate = useNavigate();
  const announce = useAnnounceMoves();
  const mutation = useResetMutation(RetireRecord, ({ retireRecord: draft }) => {
    onClose();
    if (draft.state !== "PUBLISHED" || draft.relinked.length)
      return navigate(draftPath(database, draft.id));
    navigate(kind === "PROCESS" ? searchPath(database) : recordListPath(database, kind), {
      replace: true,
    });
    announce(draft.moves);
  });
  return (
    <Dialog
      title={`Retire this ${kind.toLowerCase()}?`}
      action={isSingleUser ? "Retire it" : "Propose to retire it"}
      mutation={mutation}
      onConfirm={() => mutation.mutate({ database, kind, id, reason })}
      onClose={onClose}
    >
      <p className="prose">
        “{name}” leaves the database{isSingleUser ? "" : " once that is reviewed"}. Its versions are
        kept, and it can be restored.
        {kind === "PROCESS" && " What it supplies gets another provider, or is cut off."}
      </p>
      <TextField label="Reason" required={!isSingleUser} value={reason} onChange={setReason} />
    </Dialog>
  );
}

export function NewRecordLinks({ database }: { database: string }) {
  return (
    <nav className="toolbar" aria-label={`New record in ${database}`}>
      <Link className="button" to={editPath({ database, kind: "PROCESS" })}>
        New process
      </Link>
      <span className="muted">or a new</span>
      {RECORD_KINDS.slice(1).map((kind) => (
        <Link key={kind} aria-label={`New ${kind.toLowerCase()}`} to={editPath({ database, kind })}>
          {kind.toLowerCase()}
        </Link>
      ))}
    </nav>
  );
}
