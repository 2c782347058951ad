import { Running } from "../transfer/Running";
import { counted, formatCount } from "../ui/numbers";
import { Failure } from "../ui/Status";
import { runName } from "./sampling";
import type { Run } from "./useRun";
import { failureWords } from "./words";

/** How far a run has come, or how it ended. `letters` tell several demands apart. */
export function RunStatus({ run, letters }: { run: Run; letters?: readonly string[] }) {
  const { job, found } = run;
  const problem = run.error ?? job?.error;
  if (problem) return <Failure message={problem.message} retry={run.again} />;
  return (
    <>
      <div className="run-status">
        {run.isRunning ? (
          <Running job={job} />
        ) : job?.state === "DONE" && found ? (
          <p role="status" className="muted">
            Finished: {runName(found)}.
          </p>
        ) : (
          <div className="toolbar">
            <p role="status" className="grow">
              <span className="badge warning">Cancelled</span>{" "}
              {found
                ? `The figures rest on the first ${formatCount(found.samples)} of ${counted(found.sampling.samples, "sample")}.`
                : "No sample was drawn."}
            </p>
            <button type="button" onClick={run.again}>
              Run again
            </button>
          </div>
        )}
      </div>
      {found?.demands.map((ranges, index) => {
        const [summary, ...causes] = failureWords(ranges);
        const letter = letters?.[index];
        return (
          summary && (
            <div
              key={letter ?? ""}
              className="notice error"
              role={run.isRunning ? "note" : "alert"}
            >
              <strong>{letter ? `${letter}: ${summary}` : summary}</strong>
              <p>{causes.join(" ")} The ranges describe only the samples that have a result.</p>
            </div>
          )
        );
      })}
    </>
  );
}
