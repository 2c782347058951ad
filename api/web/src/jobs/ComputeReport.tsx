import { graphql } from "../generated";
import type { ComputeReportFieldsFragment } from "../generated/graphql";
import { processColumn } from "../process/results/columns";
import { DataTable } from "../ui/DataTable";
import { WarningNotice } from "../ui/Status";
import { type Count, ReportCounts } from "./Progress";

graphql(`
  fragment ComputeReportFields on ComputeReport {
    revision processes results impactCategories samples warnings
    leftOut { message process { ...NamedProcess } }
  }
`);

export function ComputeReport({ report }: { report: ComputeReportFieldsFragment }) {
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
