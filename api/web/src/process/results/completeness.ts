import type { CaveatKind } from "../../generated/graphql";

const OMISSIONS: readonly CaveatKind[] = ["LEFT_OUT", "DECLARED_RESULTS", "MISSING_AMOUNT"];

/** Whether a part of the supply chain is missing, as against an assumption having been made. */
export function isIncomplete(result: {
  cutOffs: readonly unknown[];
  caveats: readonly { kind: CaveatKind }[];
}): boolean {
  return result.cutOffs.length > 0 || result.caveats.some(({ kind }) => OMISSIONS.includes(kind));
}
