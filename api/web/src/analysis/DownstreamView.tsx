import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { useDemand } from "../process/demand";
import { Status } from "../ui";
import { Dependants, useReach } from "./Dependants";
import { analysisOf, nameOf } from "./subject";

const ProcessDownstream = graphql(`
  query ProcessDownstream(
    $database: String!, $process: String!, $product: String, $allocation: AllocationMethod!, $scenario: String, $choices: ChoicesInput,
    $measure: MeasureInput, $depth: Int, $first: Int!, $after: String
  ) {
    database(name: $database) {
      process(id: $process) {
        analysis(
          product: $product, allocation: $allocation,
          scenario: $scenario, choices: $choices, measure: $measure
        ) {
          supplier { ...Supplied }
          downstream(depth: $depth) { ...DownstreamFields }
        }
      }
    }
  }
`);

export default function DownstreamView() {
  const { amount: _amount, unit: _unit, ...product } = useDemand();
  const { variables, controls } = useReach();
  const query = useGraphql(ProcessDownstream, { ...product, ...variables });
  return (
    <div className="stack">
      <div className="toolbar">{controls}</div>
      <Status query={query}>
        {(data) => {
          const { supplier, downstream } = analysisOf(data);
          return <Dependants of={nameOf(supplier)} downstream={downstream} valuing={product} />;
        }}
      </Status>
    </div>
  );
}
