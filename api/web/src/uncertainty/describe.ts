import { counted, formatCount, formatNumber, formatShare } from "../lib/format";
import type { Odds, Ranges } from "./useMonteCarlo";

export const formatRange = (low: number, high: number) =>
  `${formatNumber(low)} to ${formatNumber(high)}`;

export function signedShare(share: number): string {
  const size = Math.abs(share);
  if (size < 1e-9) return "0%";
  if (size < 1e-4) return "<0.01%";
  const text =
    size < 1e-3 ? `${formatNumber(Number((size * 100).toPrecision(1)))}%` : formatShare(size);
  return `${share > 0 ? "+" : "−"}${text}`;
}

/** Formats a probability so that one short of certainty never reads as 100%. */
export const formatChance = (chance: number) =>
  chance < 1 && chance > 0.999 ? ">99.9%" : formatShare(chance);

/** Formats a standard error to two digits, with no exponent if its figure has none. */
export function formatError(error: number, figure: number): string {
  if (error <= 1e-9 * Math.abs(figure)) return "± 0";
  const rounded = Number(error.toPrecision(2));
  const isPlain = rounded < 1e-3 && rounded >= 1e-6 && Math.abs(figure) >= 1e-3;
  return `± ${isPlain ? rounded : formatNumber(rounded)}`;
}

export const isSameCategory =
  (one: { method: string; category: string }) => (other: { method: string; category: string }) =>
    one.method === other.method && one.category === other.category;

/** Whether the samples differ by more than rounding. */
export const varies = ({ sd, mean }: { sd: number; mean: number }) => sd > 1e-9 * Math.abs(mean);

export function describeFailures({ failed, samples, failures }: Ranges): string[] {
  if (!failed) return [];
  const share = formatChance(failed / samples);
  return [
    `${formatCount(failed)} of ${counted(samples, "sample")} failed (${share}), and no figure includes them.`,
    ...failures.map(({ cause, count }) => `In ${counted(count, "sample")}, ${cause}.`),
  ];
}

/** Describes a pair's odds in a sentence, naming first the one that is more often lower. */
export function describeOdds(odds: Odds, first: string, second: string, drawn: number): string {
  const { samples, unit, difference, firstIsLower, secondIsLower } = odds;
  const all = counted(samples, "shared sample");
  if (!firstIsLower && !secondIsLower) return `${first} and ${second} are equal in all ${all}.`;
  const isFirst = firstIsLower >= secondIsLower;
  const [lower, higher] = isFirst ? [first, second] : [second, first];
  const chance = Math.max(firstIsLower, secondIsLower);
  const [median, low, high] = isFirst
    ? [-difference.median, -difference.p97_5, -difference.p2_5]
    : [difference.median, difference.p2_5, difference.p97_5];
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
    `The median saving is ${formatNumber(median)} ${unit} (95% range ${formatRange(low, high)}).`,
    drawn > samples && `Another ${counted(drawn - samples, "sample")} failed.`,
  ]
    .filter(Boolean)
    .join(" ");
}
