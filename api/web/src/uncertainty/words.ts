import { counted, formatCount, formatNumber, formatShare } from "../ui/numbers";
import type { Odds, Ranges } from "./useRun";

export const between = (low: number, high: number) =>
  `${formatNumber(low)} to ${formatNumber(high)}`;

export const signedShare = (share: number) =>
  Math.abs(share) < 1e-9 ? "0%" : `${share > 0 ? "+" : ""}${formatShare(share)}`;

/** A chance short of certainty never reads as certain. */
export const formatChance = (chance: number) =>
  chance < 1 && chance > 0.999 ? ">99.9%" : formatShare(chance);

/** A standard error is itself an estimate, so it gets two digits. */
export const formatError = (error: number) => `± ${formatNumber(Number(error.toPrecision(2)))}`;

export const isSame =
  (one: { method: string; category: string }) => (other: { method: string; category: string }) =>
    one.method === other.method && one.category === other.category;

/** Whether the samples differ by more than rounding. */
export const varies = ({ sd, mean }: { sd: number; mean: number }) => sd > 1e-9 * Math.abs(mean);

export function failureWords({ failed, samples, failures }: Ranges): string[] {
  if (!failed) return [];
  const share = formatChance(failed / samples);
  return [
    `${formatCount(failed)} of ${counted(samples, "sample")} failed (${share}), and no figure includes them.`,
    ...failures.map(({ cause, count }) => `In ${formatCount(count)}, ${cause}.`),
  ];
}

/** One pair's odds in a sentence that can be quoted, the more often lower of the two first. */
export function oddsWords(odds: Odds, first: string, second: string): string {
  const { samples, unit, difference, firstIsLower, secondIsLower } = odds;
  const all = counted(samples, "shared sample");
  if (!firstIsLower && !secondIsLower) return `${first} and ${second} are equal in all ${all}.`;
  const isFirst = firstIsLower >= secondIsLower;
  const [lower, higher] = isFirst ? [first, second] : [second, first];
  const chance = Math.max(firstIsLower, secondIsLower);
  const [median, low, high] = isFirst
    ? [-difference.median, -difference.p975, -difference.p25]
    : [difference.median, difference.p25, difference.p975];
  if (!varies(difference)) {
    return `${lower} is lower than ${higher} by ${formatNumber(median)} ${unit} in every sample. Nothing that was sampled changes the difference, so this run cannot say how sure it is.`;
  }
  const points = 100 * Math.sqrt((chance * (1 - chance)) / samples);
  const often =
    chance === 1
      ? `all ${all}`
      : `${formatChance(chance)} of ${all} (standard error ${Number(points.toPrecision(2))} points)`;
  const ties = 1 - firstIsLower - secondIsLower;
  return [
    `${lower} is lower than ${higher} in ${often}.`,
    ties > 0.5 / samples && `They are equal in ${formatChance(ties)}.`,
    `The median saving is ${formatNumber(median)} ${unit} (95% range ${between(low, high)}).`,
  ]
    .filter(Boolean)
    .join(" ");
}
