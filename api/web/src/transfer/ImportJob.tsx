import { useQueryClient } from "@tanstack/react-query";
import { useEffect } from "react";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { Failure, Status } from "../ui";
import { ImportReport } from "./ImportReport";
import { Progress } from "./Progress";

const JobState = graphql(`
  query JobState($id: String!) {
    job(id: $id) { state stage progress error { message } importReport { ...Imported } }
  }
`);

const TITLES = {
  RUNNING: "Importing",
  DONE: "Import report",
  FAILED: "The import failed",
  CANCELLED: "The import was cancelled",
};

export function ImportJob({ id, onClose }: { id: string; onClose: () => void }) {
  const query = useGraphql(
    JobState,
    { id },
    { refetchInterval: ({ state }) => !state.error && state.data?.job?.state === "RUNNING" && 400 },
  );
  const job = query.data?.job;
  const done = job?.state === "DONE";
  const queries = useQueryClient();
  useEffect(() => {
    if (!done) return;
    // No page may open on figures from before the import.
    queries.removeQueries({ type: "inactive" });
    queries.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== String(JobState) });
  }, [done, queries]);

  return (
    <section className="card stack" aria-labelledby="job-title">
      <div className="toolbar">
        <h2 id="job-title" className="grow" aria-live="polite">
          {TITLES[job?.state ?? "RUNNING"]}
        </h2>
        {(job?.state !== "RUNNING" || query.isError) && (
          <button type="button" onClick={onClose}>
            Close
          </button>
        )}
      </div>
      <Status query={query}>
        {() => (
          <>
            {job?.state === "RUNNING" && <Progress stage={job.stage} fraction={job.progress} />}
            {job?.error && <Failure message={job.error.message} />}
            {job?.importReport && <ImportReport report={job.importReport} />}
          </>
        )}
      </Status>
    </section>
  );
}
