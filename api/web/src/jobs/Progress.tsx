import { useMutation } from "@tanstack/react-query";
import { request } from "../graphql/client";
import { formatCount } from "../lib/format";
import type { Term } from "../ui";
import { Button, ErrorMessage, Help } from "../ui";
import { CancelJob, type Job } from "./useJob";

export function Progress({ stage, fraction }: { stage: string; fraction: number | null }) {
  return (
    <div className="progress">
      <span role="status">{stage}</span>
      <span className="muted figure">{fraction !== null && `${Math.floor(fraction * 100)}%`}</span>
      <progress aria-label={stage} value={fraction ?? undefined} />
    </div>
  );
}

export type Count = [count: number, label: string, term?: Term];

/** The headline counts of a job's report. */
export function ReportCounts({ counts }: { counts: readonly Count[] }) {
  return (
    <dl className="tally">
      {counts.map(([count, label, term]) => (
        <div key={label}>
          <dt>{term ? <Help term={term}>{label}</Help> : label}</dt>
          <dd>{formatCount(count)}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The progress of a job that has not ended, and the button that cancels it. */
export function JobProgress({ job }: { job?: Job }) {
  const cancel = useMutation({ mutationFn: (id: string) => request(CancelJob, { id }) });
  const isStopping = cancel.variables === job?.id && (cancel.isPending || cancel.isSuccess);
  return (
    <>
      <div className="running">
        <Progress
          stage={isStopping ? "Cancelling" : (job?.stage ?? "Starting")}
          fraction={job?.progress ?? null}
        />
        <Button disabled={!job || isStopping} onClick={() => job && cancel.mutate(job.id)}>
          Cancel
        </Button>
      </div>
      {cancel.error && <ErrorMessage message={cancel.error.message} />}
    </>
  );
}
