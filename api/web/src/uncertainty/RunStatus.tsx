import { JobProgress } from "../jobs/Progress";
import { counted, formatCount } from "../lib/format";
import { Button, ErrorMessage } from "../ui";
import { describeFailures } from "./describe";
import { runName } from "./sampling";
import type { MonteCarloRun } from "./useMonteCarlo";

/** Shows a Monte Carlo run's progress or outcome. `letters` tell several demands apart. */
export function RunStatus({ run, letters }: { run: MonteCarloRun; letters?: readonly string[] }) {
  const { job, result } = run;
  const problem = run.error ?? job?.error;
  if (problem) return <ErrorMessage message={problem.message} retry={run.restart} />;
  return (
    <>
      <div className="run-status">
        {run.isRunning ? (
          <JobProgress job={job} />
        ) : job?.state === "DONE" && result ? (
          <p role="status" className="muted">
            Finished: {runName(result)}.
          </p>
        ) : (
          <div className="toolbar">
            <p role="status" className="grow">
              <span className="badge warning">Cancelled</span>{" "}
              {result
                ? `The figures rest on the first ${formatCount(result.samples)} of ${counted(result.sampling.samples, "sample")}.`
                : "No sample was drawn."}
            </p>
            <Button onClick={run.restart}>Run again</Button>
          </div>
        )}
      </div>
      {result?.demands.map((ranges, index) => {
        const [summary, ...causes] = describeFailures(ranges);
        const letter = letters?.[index];
        return (
          summary && (
            <div
              key={letter ?? ""}
              className="notice error"
              role={run.isRunning ? "note" : "alert"}
            >
              <strong>{letter ? `${letter}: ${summary}` : summary}</strong>
              <p>
                {ranges.withheld ||
                  `${causes.join(" ")} The ranges describe only the samples that have a result.`}
              </p>
            </div>
          )
        );
      })}
    </>
  );
}
