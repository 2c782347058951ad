import type { DistributionFieldsFragment } from "../../generated/graphql";
import { formatNumber, inWords } from "../../lib/format";

const PARAMETERS = [
  "sd",
  "minimum",
  "mode",
  "maximum",
  "shape",
  "scale",
  "trials",
  "probability",
] as const;

export function describeUncertainty(uncertainty: DistributionFieldsFragment | null): string {
  if (!uncertainty || uncertainty.distribution === "UNKNOWN") return "";
  const parts = [inWords(uncertainty.distribution)];
  if (uncertainty.sigma !== null)
    parts.push(`GSD² ${formatNumber(Math.exp(2 * uncertainty.sigma))}`);
  for (const name of PARAMETERS) {
    const value = uncertainty[name];
    const label = name === "minimum" && uncertainty.distribution === "GAMMA" ? "shift" : name;
    if (value !== null) parts.push(`${label === "sd" ? "SD" : label} ${formatNumber(value)}`);
  }
  return parts.join(", ");
}

export function describePedigree(
  pedigree: { scores: (number | null)[]; system: string } | null,
): string {
  if (!pedigree) return "";
  const scores = pedigree.scores.map((score) => score ?? "–").join(", ");
  return `(${scores}) ${pedigree.system}`.trim();
}
