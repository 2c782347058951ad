import { useQueryClient } from "@tanstack/react-query";
import { useEffect, useId } from "react";
import type { ComputeReportFieldsFragment, JobState } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { ImportReport } from "../import/ImportReport";
import { processColumn } from "../process/results/columns";
import { Button, DataTable, ErrorMessage, WarningNotice } from "../ui";
import { type Count, JobProgress, ReportCounts } from "./Progress";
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

graphql(`
  fragment ComputeReportFields on ComputeReport {
    revision processes results impactCategories samples warnings
    leftOut { message process { ...NamedProcess } }
  }
`);

function ComputeReport({ report }: { report: ComputeReportFieldsFragment }) {
  const counts: Count[] = [
    [report.processes, "Processes"],
    [report.results, "Results"],
    [report.impactCategories, "Impact categories"],
  ];
  if (report.samples > 0) counts.push([report.samples, "Samples in each range"]);
  counts.push([report.leftOut.length, "With no result"]);
  return (
    <>
      <ReportCounts counts={counts} />
      <p className="muted">
        The results are stored for revision {report.revision}. GraphQL gives them as{" "}
        <code>storedResults</code>.
      </p>
      <WarningNotice warnings={report.warnings} />
      {report.leftOut.length > 0 && (
        <DataTable
          id="unsolved"
          title="Processes with no result"
          columns={[
            processColumn("Process", "process"),
            { title: "Why", value: (row) => row.message },
          ]}
          rows={report.leftOut}
          empty=""
        />
      )}
    </>
  );
}
