import { useRef, useState } from "react";
import { counted } from "../lib/format";
import { useSession } from "../session/session";
import { Button, ErrorMessage } from "../ui";
import type { EntryState } from "./state/useEntryState";
import type { SaveAction } from "./state/useSaving";

interface Props {
  state: EntryState;
  mutation: { isPending: boolean; error: Error | null };
  /** How many fields cannot be parsed. */
  errorCount: number;
  onAction: (action: SaveAction) => void;
}

export function SaveBar(props: Props) {
  const {
    state: { entry, isChanged, change },
    mutation,
    errorCount,
    onAction,
  } = props;
  const { isSingleUser } = useSession();
  const reason = useRef<HTMLInputElement>(null);
  const [isSubmitted, setSubmitted] = useState(false);
  const lacksReason = isSubmitted && !entry.reason.trim();
  const submit = () => {
    setSubmitted(true);
    if (entry.reason.trim()) onAction("submit");
    else reason.current?.focus();
  };
  const statusText = isChanged ? "Unsaved changes" : entry.draft ? "Draft saved" : "";
  const isIdle =
    mutation.isPending || (!isSingleUser && !isChanged && !entry.draft && !entry.copyOf);
  return (
    <section className="card stack tight save-bar" aria-label="Saving">
      {mutation.error && <ErrorMessage message={mutation.error.message} />}
      {lacksReason && <ErrorMessage message="Tell the reviewers why this is added or changed." />}
      <div className="toolbar">
        <input
          ref={reason}
          className="grow"
          aria-label="Reason"
          aria-invalid={lacksReason}
          placeholder={`Why is this ${entry.key ? "changed" : "added"}?${isSingleUser ? " (optional)" : ""}`}
          autoComplete="off"
          readOnly={mutation.isPending}
          value={entry.reason}
          onChange={({ target }) => change((current) => ({ ...current, reason: target.value }))}
        />
        <span className={errorCount ? "badge error" : "muted small"} role="status">
          {mutation.isPending
            ? "Saving…"
            : errorCount
              ? `${counted(errorCount, "field")} to correct before saving`
              : statusText}
        </span>
        <Button
          className={isSingleUser ? "primary" : undefined}
          disabled={isIdle}
          onClick={() => onAction("save")}
        >
          {isSingleUser ? "Save" : "Save draft"}
        </Button>
        {!isSingleUser && (
          <Button className="primary" disabled={isIdle} onClick={submit}>
            Submit for review
          </Button>
        )}
      </div>
    </section>
  );
}
