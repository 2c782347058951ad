import type { ComparedDemand } from "../routes/paths";
import { isChoices } from "../scenario/choices";

const isText = (value: unknown) => typeof value === "string";
const isOptionalText = (value: unknown) => value === null || isText(value);
const FIELDS = new Map<string, (value: unknown) => boolean>([
  ["database", isText],
  ["process", isText],
  ["product", isOptionalText],
  ["amount", Number.isFinite],
  ["unit", isOptionalText],
  ["allocation", isText],
  ["scenario", isOptionalText],
  ["choices", (value) => value === null || isChoices(value)],
]);

/** One `d` of the address. Null if any of it is unreadable, so that no default takes its place. */
export function readDemand(text: string): ComparedDemand | null {
  try {
    const demand = JSON.parse(text);
    if (!demand?.database || !demand.process) return null;
    return Object.entries(demand).every(([name, value]) => FIELDS.get(name)?.(value))
      ? demand
      : null;
  } catch (error) {
    if (error instanceof SyntaxError) return null;
    throw error;
  }
}

/** A demand goes by a letter as well as a colour. */
export const seriesOf = (index: number) => ({
  letter: index < 26 ? String.fromCharCode(65 + index) : String(index + 1),
  tone: `series-${(index % 8) + 1}`,
});

/** Why the figures may not be comparable. */
export function comparabilityWarnings(
  results: readonly { unit: string; allocation: string }[],
): string[] {
  const units = [...new Set(results.map(({ unit }) => unit))];
  const allocations = [...new Set(results.map(({ allocation }) => allocation.toLowerCase()))];
  return [
    units.length > 1 &&
      `The demands are in different units (${units.join(", ")}). Compare them only if they do the same job.`,
    allocations.length > 1 && `The demands use different allocation (${allocations.join(", ")}).`,
  ].filter((caution) => caution !== false);
}
