import { useSearchParams } from "react-router";
import { CategorySelect, useCategories } from "../../demand/CategorySelect";
import { readMeasure } from "../../demand/demand";
import { graphql, useGraphql } from "../../graphql/client";
import { Status } from "../../ui";
import { Dependants, useDownstreamControls } from "./Dependants";

const FlowDependants = graphql(`
  query FlowDependants(
    $database: String!, $flow: String!, $measure: MeasureInput, $depth: Int, $first: Int!,
    $after: String
  ) {
    database(name: $database) {
      flow(id: $flow) {
        name
        kind
        downstream(measure: $measure, depth: $depth) { ...DownstreamFields }
      }
    }
  }
`);

export default function FlowDownstream({ database, flow }: { database: string; flow: string }) {
  const measure = readMeasure(useSearchParams()[0]);
  const { variables, controls } = useDownstreamControls();
  const query = useGraphql(FlowDependants, { database, flow, measure, ...variables });
  const { shared } = useCategories([database]);
  const details = query.data?.database?.flow;
  return (
    <div className="stack">
      <div className="toolbar">
        <CategorySelect
          categories={shared}
          used={details?.downstream.measure}
          flow={details?.kind === "ELEMENTARY" ? flow : undefined}
        />
        {controls}
      </div>
      <Status query={query}>
        {() =>
          details && (
            <Dependants
              of={details.name}
              downstream={details.downstream}
              settings={{ allocation: "DEFAULT", measure }}
            />
          )
        }
      </Status>
    </div>
  );
}
