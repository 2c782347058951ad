import { useDemand } from "../../demand/demand";
import { analysisOf, analysisQuery } from "../../demand/queries";
import { graphql, useGraphql } from "../../graphql/client";
import { Status } from "../../ui";
import { supplierName } from "../suppliers";
import { Dependants, useDownstreamControls } from "./Dependants";

const ProcessDownstream = analysisQuery(
  graphql(`
    fragment ProcessDownstream on Analysis {
      supplier { ...SupplierFields }
      downstream(depth: $depth) { ...DownstreamFields }
    }
  `),
  { depth: "Int", first: "Int!", after: "String" },
);

export default function DownstreamView() {
  const { amount: _amount, unit: _unit, ...product } = useDemand();
  const { variables, controls } = useDownstreamControls();
  const query = useGraphql(ProcessDownstream, { ...product, ...variables });
  return (
    <div className="stack">
      <div className="toolbar">{controls}</div>
      <Status query={query}>
        {(data) => {
          const { supplier, downstream } = analysisOf(data);
          return (
            <Dependants of={supplierName(supplier)} downstream={downstream} settings={product} />
          );
        }}
      </Status>
    </div>
  );
}
