import { useSearchParams } from "react-router";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { readMeasure } from "../process/demand";
import { Status } from "../ui/Status";
import { CategoryChoice, useCategories } from "./CategoryChoice";
import { Dependants, useReach } from "./Dependants";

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
  const { variables, controls } = useReach();
  const query = useGraphql(FlowDependants, { database, flow, measure, ...variables });
  const { shared } = useCategories([database]);
  const found = query.data?.database?.flow;
  return (
    <div className="stack">
      <div className="toolbar">
        <CategoryChoice
          categories={shared}
          used={found?.downstream.measure}
          flow={found?.kind === "ELEMENTARY" ? flow : undefined}
        />
        {controls}
      </div>
      <Status query={query}>
        {() =>
          found && (
            <Dependants
              of={found.name}
              downstream={found.downstream}
              valuing={{ allocation: "DEFAULT", measure }}
            />
          )
        }
      </Status>
    </div>
  );
}
