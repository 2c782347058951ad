import { formatNumber, formatShare, joined } from "../lib/format";
import { type Drawing, Mark, TextLines } from "./drawing";
import { barScale, toneOf } from "./scale";
import { LINE_HEIGHT, textMeasurer, wrap } from "./text";

interface Bar {
  /** Null where there is no figure. */
  value: number | null;
  /** What sets its length, if not the value. */
  size?: number;
  tone?: string;
  /** Printed after the value: a share, or what tells a series without its colour. */
  suffix: string;
}

export interface BarRow {
  label: string;
  detail?: string;
  to?: string;
  indent?: number;
  /** None for a heading. */
  bars: readonly Bar[];
}

export const shareBar = (value: number, share: number, tone?: string): Bar => ({
  value,
  tone,
  suffix: formatShare(share),
});

const NARROW = 370;
const FIGURES = { value: 76, suffix: 58 };
const PITCH = 17;

/** Draws labelled horizontal bars. At narrow widths, each label goes above its bars. */
export function drawBars(rows: readonly BarRow[], width: number, labelLines = 2): Drawing {
  const measure = textMeasurer();
  const labelOf = (row: BarRow) => joined([row.label, row.detail]);
  const indentOf = (row: BarRow) => Math.min((row.indent ?? 0) * 14, width / 4);
  const isNarrow = width < NARROW;
  const longest = Math.max(0, ...rows.map((row) => measure(labelOf(row)) + indentOf(row) + 20));
  const left = isNarrow ? 0 : Math.min(width * 0.48, longest);
  const { zero, span } = barScale(
    rows.flatMap((row) => row.bars.map((bar) => bar.size ?? bar.value ?? 0)),
    width - left - FIGURES.value - FIGURES.suffix,
  );
  let bottom = 0;
  const content = rows.map((row) => {
    const isHeading = !row.bars.length;
    const room = isNarrow || isHeading ? width : left - 16;
    const lines = wrap(labelOf(row), room - indentOf(row), labelLines, measure);
    const text = lines.length * LINE_HEIGHT;
    const bars = row.bars.length * PITCH;
    const top = bottom + (isHeading && bottom ? 10 : 0);
    const height = (isNarrow ? text + bars + 2 : Math.max(text, bars)) + 12;
    const first = top + (isNarrow ? 8 + text : (height - bars) / 2);
    bottom = top + height;
    return (
      <g key={top} className="bar-row">
        <line className="rule" x2={width} y1={bottom - 0.5} y2={bottom - 0.5} />
        <Mark to={row.to} hint={labelOf(row)}>
          <TextLines
            lines={lines}
            x={indentOf(row)}
            y={top + (isNarrow ? 6 : (height - text) / 2)}
            className={isHeading ? "strong" : undefined}
          />
        </Mark>
        {zero > 0 && (
          <line className="axis" x1={left + zero} x2={left + zero} y1={first} y2={first + bars} />
        )}
        {row.bars.map(({ value, size, tone, suffix }, index) => {
          const { start, length } = span(size ?? value ?? 0);
          const y = first + index * PITCH;
          return (
            <Mark key={y} hint={String(value ?? "No figure")}>
              <rect
                className={tone ?? toneOf(value ?? 0)}
                x={left + start}
                y={y + 2}
                width={length && Math.max(length, 1)}
                height={PITCH - 4}
                rx={2}
              />
              <text className="end" x={width - FIGURES.suffix} y={y + 12.5}>
                {value === null ? "none" : formatNumber(value)}
              </text>
              <text className="end faint" x={width - 1} y={y + 12.5}>
                {suffix}
              </text>
            </Mark>
          );
        })}
      </g>
    );
  });
  return { width, height: bottom, content };
}
