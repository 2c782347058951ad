import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { useDemand } from "../process/demand";
import { analysisOf, analysisQuery } from "../process/demandQueries";
import { Status } from "../ui/Status";
import { Dependants, useReach } from "./Dependants";
import { nameOf } from "./subject";

const ProcessDownstream = analysisQuery(
  graphql(`
    fragment ProcessDownstream on Analysis {
      supplier { ...Supplied }
      downstream(depth: $depth) { ...DownstreamFields }
    }
  `),
  { depth: "Int", first: "Int!", after: "String" },
);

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
