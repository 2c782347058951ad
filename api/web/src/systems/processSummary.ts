import type { ProcessSummaryFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { formatNumber } from "../lib/format";

graphql(`
  fragment ProcessSummary on Process {
    database key name type staleBecause
    description {
      quantitativeReference { type name amount unit }
      technology { contents { rollUp { recipe { frozen } } average { recipe { frozen } } } }
    }
  }
`);

export type ProcessSummary = ProcessSummaryFragment;

const ONE_FUNCTIONAL_UNIT = "functional unit";

export const isSystem = (process: Pick<ProcessSummary, "type">) => process.type === "COMPOSITE";
export const isRollUp = (process: ProcessSummary) =>
  !!process.description.technology.contents?.rollUp;
export const isAverage = (process: ProcessSummary) =>
  !!process.description.technology.contents?.average;
export const hasContents = (process: ProcessSummary) => !!process.description.technology.contents;

export function isFrozen({ description }: Pick<ProcessSummary, "description">): boolean {
  const { rollUp, average } = description.technology.contents ?? {};
  return !!(rollUp ?? average)?.recipe.frozen;
}

/** Says whether a roll-up or an average follows its members. */
export function stateOf(process: ProcessSummary): string {
  if (isFrozen(process)) return "Frozen: it keeps the numbers that it was made with";
  return process.staleBecause ? `Stale: ${process.staleBecause}` : "Up to date";
}

export function kindOf(process: ProcessSummary): string {
  if (isSystem(process)) return "Product system";
  if (isFrozen(process)) return isAverage(process) ? "Frozen average" : "Frozen roll-up";
  if (isAverage(process)) return "Average";
  return isRollUp(process) ? "Roll-up" : "Process";
}

/** What one functional unit is, in words. */
export function describeFunctionalUnit({
  description,
}: {
  description: Pick<ProcessSummary["description"], "quantitativeReference">;
}): string {
  const stated = description.quantitativeReference;
  if (!stated) return "its reference flows together";
  const { name, amount, unit } = stated;
  if (amount === null || (amount === 1 && !unit)) return name;
  return `${formatNumber(amount)} ${unit || "×"}${unit && name && " of"} ${name}`.trim();
}

/** Stands in a system's function for its products, since a system has no exchanges. */
export function productsOfSystem(process: ProcessSummary, product: string | null) {
  const unit = process.description.quantitativeReference?.unit;
  const { key, name } = process;
  const flow = { key, id: product ?? key, name, units: unit ? [unit] : [] };
  return [{ role: "REFERENCE" as const, unit: ONE_FUNCTIONAL_UNIT, flow }];
}
