import type { ReactNode } from "react";
import { type Drawing, Mark, TextLines } from "../../charts/drawing";
import { LINE_HEIGHT, shorten, textMeasurer, wrap } from "../../charts/text";
import { joined } from "../../lib/format";

export interface Row {
  label: string;
  detail: string;
  to?: string;
  /** The height of its plot. */
  height: number;
}

const NARROW = 560;

/** The left and right edges of the rows' plots. At narrow widths, labels go above them. */
export function trackOf(rows: readonly Row[], width: number, figures: readonly string[]) {
  const measure = textMeasurer();
  const widest = (texts: readonly string[]) => Math.max(0, ...texts.map(measure));
  const labels = widest(rows.flatMap(({ label, detail }) => [label, detail]));
  const left = width < NARROW ? 8 : Math.min(width * 0.36, labels + 4) + 20;
  return [left, width - widest(figures) - 16] as const;
}

/** Stacks the rows, each with its label and the plot that `plot` draws from a given top. */
export function drawRows<PlotRow extends Row>(
  rows: readonly PlotRow[],
  width: number,
  left: number,
  plot: (row: PlotRow, top: number) => ReactNode,
): Drawing {
  const measure = textMeasurer();
  const isNarrow = width < NARROW;
  const room = isNarrow ? width : left - 20;
  let bottom = 0;
  const content = rows.map((row) => {
    const lines = wrap(row.label, room, 2, measure);
    const details = row.detail ? [shorten(row.detail, room, measure)] : [];
    const text = (lines.length + details.length) * LINE_HEIGHT;
    const top = bottom;
    const height = (isNarrow ? text + row.height + 2 : Math.max(text, row.height)) + 12;
    const y = top + (isNarrow ? 6 : (height - text) / 2);
    bottom += height;
    return (
      <g key={top}>
        {top > 0 && <line className="rule" x2={width} y1={top - 0.5} y2={top - 0.5} />}
        <Mark to={row.to} hint={joined([row.label, row.detail])}>
          <TextLines lines={lines} x={0} y={y} />
          <TextLines lines={details} x={0} y={y + lines.length * LINE_HEIGHT} className="faint" />
        </Mark>
        {plot(row, top + (isNarrow ? text + 8 : (height - row.height) / 2))}
      </g>
    );
  });
  return { width, height: bottom, content };
}
