import { useRef, useState } from "react";
import { useSession } from "../session/session";
import { counted } from "../ui/numbers";
import { Failure } from "../ui/Status";
import type { Action } from "./useSaving";
import type { Working } from "./useWork";

interface Props {
  working: Working;
  write: { isPending: boolean; error: Error | null };
  /** How many fields cannot be read. */
  unread: number;
  onAct: (action: Action) => void;
}

export function SaveBar({ working: { work, isChanged, change }, write, unread, onAct }: Props) {
  const { isAlone } = useSession();
  const reason = useRef<HTMLInputElement>(null);
  const [isAsked, setAsked] = useState(false);
  const lacksReason = isAsked && !work.reason.trim();
  const submit = () => {
    setAsked(true);
    if (work.reason.trim()) onAct("submit");
    else reason.current?.focus();
  };
  const stands = isChanged ? "Unsaved changes" : work.draft ? "Draft saved" : "";
  const isIdle = write.isPending || (!isAlone && !isChanged && !work.draft && !work.copyOf);
  return (
    <section className="card stack tight save-bar" aria-label="Saving">
      {write.error && <Failure message={write.error.message} />}
      {lacksReason && <Failure message="Tell the reviewers why this is added or changed." />}
      <div className="toolbar">
        <input
          ref={reason}
          className="grow"
          aria-label="Reason"
          aria-invalid={lacksReason}
          placeholder={`Why is this ${work.key ? "changed" : "added"}?${isAlone ? " (optional)" : ""}`}
          autoComplete="off"
          readOnly={write.isPending}
          value={work.reason}
          onChange={({ target }) => change((own) => ({ ...own, reason: target.value }))}
        />
        <span className={unread ? "badge error" : "muted small"} role="status">
          {write.isPending
            ? "Saving…"
            : unread
              ? `${counted(unread, "field")} to correct before saving`
              : stands}
        </span>
        <button
          type="button"
          className={isAlone ? "primary" : undefined}
          disabled={isIdle}
          onClick={() => onAct("save")}
        >
          {isAlone ? "Save" : "Save draft"}
        </button>
        {!isAlone && (
          <button type="button" className="primary" disabled={isIdle} onClick={submit}>
            Submit for review
          </button>
        )}
      </div>
    </section>
  );
}
