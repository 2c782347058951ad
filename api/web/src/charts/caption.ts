import type { Cell } from "../ui/download";

/** What a chart shows, in words that travel with its downloads. */
export interface Caption {
  title: string;
  /** The demand, the measure and its unit. */
  subject: string;
  /** What the figures leave out. The page says so elsewhere; a download must too. */
  warnings: readonly string[];
}

/** One entry of a legend. The tone is a class in charts.css. */
export interface LegendItem {
  tone: string;
  label: string;
}

export interface ChartTable {
  header: readonly string[];
  rows: readonly (readonly Cell[])[];
}
