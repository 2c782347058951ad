import {
  allocationName,
  changesName,
  formatQuantity,
  scenarioChanges,
  supplierName,
  withLocation,
} from "../analysis/captions";
import { graphql } from "../generated";
import type { ComparedAnalysisFragment } from "../generated/graphql";
import { joined } from "../lib/format";
import { comparabilityWarnings, seriesOf } from "./demands";

graphql(`
  fragment ComparedAnalysis on Analysis {
    ...AnalysisCaption
    result { scores { method category score unit } }
  }
`);

export const ComparedTotals = graphql(`
  query ComparedTotals($demands: [DemandInput!]!, $measure: MeasureInput) {
    compare(demands: $demands, measure: $measure) { demands { ...ComparedAnalysis } }
  }
`);

/** What every chart of a comparison says about its demands. */
export function describeDemands(demands: readonly ComparedAnalysisFragment[]) {
  const isMixed = new Set(demands.map(({ supplier }) => supplier.process.database)).size > 1;
  const series = demands.map(({ supplier, result }, index) => {
    const { letter, tone } = seriesOf(index);
    const { location, database } = supplier.process;
    const parts = [
      `${letter}: ${formatQuantity(result.amount, result.unit)} of ${withLocation(supplierName(supplier), location)}`,
      isMixed && database,
      allocationName(result.allocation),
      changesName(scenarioChanges(result)),
    ];
    return { letter, tone, label: joined(parts) };
  });
  const gaps = demands.flatMap(({ result }, index) =>
    [...scenarioChanges(result), ...result.warnings].map(
      (warning) => `${seriesOf(index).letter}: ${warning}`,
    ),
  );
  return {
    series,
    warnings: [...comparabilityWarnings(demands.map(({ result }) => result)), ...gaps],
  };
}
