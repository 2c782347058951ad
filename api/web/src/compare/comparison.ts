import {
  allocationName,
  changesName,
  changesOf,
  located,
  nameOf,
  quantity,
} from "../analysis/subject";
import { graphql } from "../generated";
import type { ComparedFragment } from "../generated/graphql";
import { joined } from "../ui/words";
import { cautions, seriesOf } from "./demands";

graphql(`
  fragment Compared on Analysis {
    ...Described
    result { scores { method category score unit } }
  }
`);

export const Totals = graphql(`
  query ComparedTotals($demands: [DemandInput!]!, $measure: MeasureInput) {
    compare(demands: $demands, measure: $measure) { demands { ...Compared } }
  }
`);

/** What every chart of a comparison says about its demands. */
export function describe(demands: readonly ComparedFragment[]) {
  const isMixed = new Set(demands.map(({ supplier }) => supplier.process.database)).size > 1;
  const series = demands.map(({ supplier, result }, index) => {
    const { letter, tone } = seriesOf(index);
    const { location, database } = supplier.process;
    const parts = [
      `${letter}: ${quantity(result.amount, result.unit)} of ${located(nameOf(supplier), location)}`,
      isMixed && database,
      allocationName(result.allocation),
      changesName(changesOf(result)),
    ];
    return { letter, tone, label: joined(parts) };
  });
  const gaps = demands.flatMap(({ result }, index) =>
    [...changesOf(result), ...result.warnings].map(
      (warning) => `${seriesOf(index).letter}: ${warning}`,
    ),
  );
  return { series, warnings: [...cautions(demands.map(({ result }) => result)), ...gaps] };
}
