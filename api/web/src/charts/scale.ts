import type { LegendItem } from "./drawing";

export interface Span {
  start: number;
  length: number;
}

/** Places bars of either sign on one track, from a common zero. */
export function barScale(values: readonly number[], track: number) {
  const low = Math.min(0, ...values);
  const range = Math.max(0, ...values) - low || 1;
  const zero = (-low / range) * track + 0;
  const span = (value: number): Span => {
    const length = (Math.abs(value) / range) * track;
    return { start: value < 0 ? zero - length : zero, length };
  };
  return { zero, span };
}

/** Picks a figure's colour by its own sign, whatever the sign of the total. */
export const toneOf = (value: number) => (value < 0 ? "credit" : "burden");

export const sum = (values: readonly number[]) => values.reduce((all, value) => all + value, 0);

const LEGEND: LegendItem[] = [
  { tone: "burden", label: "Burden" },
  { tone: "credit", label: "Credit" },
  { tone: "direct-burden", label: "Direct burden" },
  { tone: "direct-credit", label: "Direct credit" },
  { tone: "rest", label: "Remainder" },
  { tone: "rest-credit", label: "Remainder, a credit" },
  { tone: "loop", label: "Closes a loop" },
];

/** The colour of a total, or of its direct part or remainder. */
export function balanceTone(part: "product" | "direct" | "remainder", value: number): string {
  if (part === "remainder") return value < 0 ? "rest-credit" : "rest";
  return part === "direct" ? `direct-${toneOf(value)}` : toneOf(value);
}

/** The legend for the tones that a chart uses. */
export const balanceLegend = (tones: readonly string[]) =>
  LEGEND.filter(({ tone }) => tones.includes(tone));
