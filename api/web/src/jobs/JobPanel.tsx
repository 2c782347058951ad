import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useId } from "react";
import type { JobState } from "../generated/graphql";
import { ImportReport } from "../import/ImportReport";
import { Button } from "../ui/buttons";
import { ErrorMessage } from "../ui/Status";
import { ComputeReport } from "./ComputeReport";
import { JobProgress } from "./Progress";
import { useJob } from "./useJob";

interface Props {
  id: string;
  titles: Record<JobState, string>;
  onClose: () => void;
}

/** A job that writes to a database, from its progress to its report. */
export function JobPanel({ id, titles, onClose }: Props) {
  const title = useId();
  const { job, error } = useJob(id);
  const state = job?.state ?? "RUNNING";
  const isRunning = state === "RUNNING" && !error;
  const queries = useQueryClient();
  useEffect(() => {
    if (state === "RUNNING") return;
    // No page may open on figures from before the job.
    queries.removeQueries({ type: "inactive" });
    queries.invalidateQueries();
  }, [state, queries]);

  return (
    <section className="card stack" aria-labelledby={title}>
      <div className="toolbar">
        <h2 id={title} className="grow job-title" aria-live="polite">
          {titles[state]}
        </h2>
        {!isRunning && <Button onClick={onClose}>Close</Button>}
      </div>
      {isRunning && <JobProgress job={job} />}
      {error && <ErrorMessage message={error.message} />}
      {job?.error && <ErrorMessage message={job.error.message} />}
      {state === "CANCELLED" && <p className="muted">Nothing of it was stored.</p>}
      {job?.importReport && <ImportReport report={job.importReport} />}
      {job?.computeReport && <ComputeReport report={job.computeReport} />}
    </section>
  );
}
