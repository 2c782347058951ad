import type { Caption } from "../charts/drawing";
import type { AnalysisCaptionFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { counted, formatQuantity, joined, withLocation } from "../lib/format";
import { supplierName } from "./suppliers";

graphql(`
  fragment AnalysisCaption on Analysis {
    total
    measure { name unit method }
    supplier { ...SupplierFields }
    result { amount unit allocation warnings changes { system description } }
  }
`);
export type Measure = AnalysisCaptionFragment["measure"];

export const measureName = ({ name, method }: Measure) => (method ? `${name}, ${method}` : name);

export const allocationName = (allocation: string) =>
  allocation === "DEFAULT" ? "" : `allocation: ${allocation.toLowerCase()}`;

/** Describes the scenario's changes in a result, leaving out a product system's own. */
export function scenarioChanges(
  result: Pick<AnalysisCaptionFragment["result"], "changes">,
): string[] {
  return result.changes.filter(({ system }) => !system).map(({ description }) => description);
}

export const changesName = (changes: readonly string[]) =>
  changes.length ? `scenario with ${counted(changes.length, "change")}` : "";

export function captionOf(title: string, analysis: AnalysisCaptionFragment): Caption {
  const { supplier, result, measure, total } = analysis;
  const demand = withLocation(supplierName(supplier), supplier.process.location);
  const parts = [
    `${formatQuantity(result.amount, result.unit)} of ${demand}`,
    allocationName(result.allocation),
    changesName(scenarioChanges(result)),
    `${measureName(measure)}: ${formatQuantity(total, measure.unit)}`,
  ];
  const warnings = [
    ...scenarioChanges(result).map((change) => `Changed: ${change}`),
    ...result.warnings,
  ];
  return { title, subject: joined(parts), warnings };
}
