import { graphql } from "../generated";
import type { ComputedFragment } from "../generated/graphql";
import { processColumn } from "../process/results/columns";
import { DataTable } from "../ui/DataTable";
import { formatCount } from "../ui/numbers";
import { Warnings } from "../uncertainty/Warnings";

graphql(`
  fragment Computed on ComputeReport {
    revision processes results impactCategories samples warnings
    leftOut { message process { ...NamedProcess } }
  }
`);

export function ComputeReport({ report }: { report: ComputedFragment }) {
  const tally = {
    Processes: report.processes,
    Results: report.results,
    "Impact categories": report.impactCategories,
    ...(report.samples > 0 && { "Samples in each range": report.samples }),
    "With no result": report.leftOut.length,
  };
  return (
    <>
      <dl className="tally">
        {Object.entries(tally).map(([name, count]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{formatCount(count)}</dd>
          </div>
        ))}
      </dl>
      <p className="muted">
        The results are stored for revision {report.revision}. GraphQL gives them as{" "}
        <code>storedResults</code>.
      </p>
      <Warnings warnings={report.warnings} />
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
