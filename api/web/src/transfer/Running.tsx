import { useMutation } from "@tanstack/react-query";
import { request } from "../graphql/client";
import { CancelJob, type Job } from "../graphql/jobs";
import { ErrorMessage } from "../ui/Status";
import { Progress } from "./Progress";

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
        <button
          type="button"
          disabled={!job || isStopping}
          onClick={() => job && cancel.mutate(job.id)}
        >
          Cancel
        </button>
      </div>
      {cancel.error && <ErrorMessage message={cancel.error.message} />}
    </>
  );
}
