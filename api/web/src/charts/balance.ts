import type { LegendItem } from "./caption";
import { toneOf } from "./scale";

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
