import type { UseQueryResult } from "@tanstack/react-query";
import { captionOf } from "../../analysis/captions";
import { type AnalysisResponse, analysisOf } from "../../demand/queries";
import type { ComparedResultFragment, ScenarioOutcomeFragment } from "../../generated/graphql";
import type { RequestError } from "../../graphql/client";
import { graphql } from "../../graphql/client";
import { DataTable, figureColumn, Status } from "../../ui";
import { Difference, differenceOf } from "./Difference";
import { TreeComparison } from "./TreeComparison";

graphql(`
  fragment ComparedResult on Analysis {
    ...AnalysisCaption
    root: tree(depth: 0) { ...TreeNodeFields }
    result { scores { method category score unit } }
  }
`);

type Query = UseQueryResult<AnalysisResponse<ScenarioOutcomeFragment>, RequestError>;

export function ScenarioComparison({ before, after }: { before: Query; after: Query }) {
  if (before.isError) {
    return (
      <p className="notice warning">
        There is no stored result to compare with. {before.error.message}
      </p>
    );
  }
  return (
    <Status query={before}>
      {(stored) => (
        <Status query={after}>
          {(changed) => (
            <>
              <Scores before={analysisOf(stored)} after={analysisOf(changed)} />
              <TreeComparison before={analysisOf(stored)} after={analysisOf(changed)} />
            </>
          )}
        </Status>
      )}
    </Status>
  );
}

function Scores(props: { before: ComparedResultFragment; after: ComparedResultFragment }) {
  const { before, after } = props;
  const rows = after.result.scores.flatMap(({ method, category, unit, score }) =>
    before.result.scores
      .filter((old) => old.method === method && old.category === category)
      .map((old) => ({ method, category, unit, before: old.score, after: score })),
  );
  const { subject, warnings } = captionOf("", after);
  const lost = before.result.warnings.filter((warning) => !warnings.includes(warning));
  return (
    <DataTable
      id="scenario-scores"
      title="Scores, stored and changed"
      note={
        lost.length > 0 && `The stored result has other gaps than the scenario's: ${lost.join(" ")}`
      }
      rows={rows}
      empty="The database has no impact method."
      columns={[
        {
          title: "Category",
          value: (row) => row.category,
          cell: (row) => (
            <>
              {row.category} <span className="muted small">{row.method}</span>
            </>
          ),
        },
        { title: "Method", value: (row) => row.method, csvOnly: true },
        figureColumn<{ before: number }>("Stored", (row) => row.before),
        figureColumn<{ after: number }>("Scenario", (row) => row.after),
        {
          title: "Change",
          numeric: true,
          value: (row) =>
            row.before ? differenceOf(row.before, row.after) / Math.abs(row.before) : null,
          cell: (row) => <Difference before={row.before} after={row.after} />,
        },
        {
          title: "Unit",
          value: (row) => row.unit,
          cell: (row) => <span className="muted">{row.unit}</span>,
        },
        { title: "About", value: () => subject, csvOnly: true },
        { title: "Warnings", value: () => warnings.join(" "), csvOnly: true },
        { title: "Warnings, stored", value: () => before.result.warnings.join(" "), csvOnly: true },
      ]}
    />
  );
}
