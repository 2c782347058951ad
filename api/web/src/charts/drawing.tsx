import type { ReactNode } from "react";
import { Link } from "react-router";
import type { Cell } from "../lib/download";
import { LINE_HEIGHT } from "./text";

/** A chart's title and context, which its downloads also carry. */
export interface Caption {
  title: string;
  /** The demand, the measure and its unit. */
  subject: string;
  /** What the figures leave out. The page says so elsewhere; a download must too. */
  warnings: readonly string[];
}

/** One entry of a legend. The tone is a class in drawing.css. */
export interface LegendItem {
  tone: string;
  label: string;
}

export interface ChartTable {
  header: readonly string[];
  rows: readonly (readonly Cell[])[];
}

/** The inside of an SVG, so that the page and a download can each put it in their own. */
export interface Drawing {
  width: number;
  height: number;
  content: ReactNode;
}

interface LinesProps {
  lines: readonly string[];
  x: number;
  /** The top of the first line. */
  y: number;
  className?: string;
}

export function TextLines({ lines, x, y, className }: LinesProps) {
  return lines.map((line, index) => {
    const baseline = y + index * LINE_HEIGHT + 11;
    return (
      <text key={baseline} x={x} y={baseline} className={className}>
        {line}
      </text>
    );
  });
}

interface MarkProps {
  to?: string;
  hint: string;
  /** Called when a link gains or loses the pointer or the focus. */
  onHover?: (isOn: boolean) => void;
  children: ReactNode;
}

/** A part of a drawing with a tooltip, and optionally a link. */
export function Mark({ to, hint, onHover, children }: MarkProps) {
  const inside = (
    <>
      <title>{hint}</title>
      {children}
    </>
  );
  if (!to) return <g>{inside}</g>;
  const on = () => onHover?.(true);
  const off = () => onHover?.(false);
  return (
    <Link to={to} onMouseEnter={on} onMouseLeave={off} onFocus={on} onBlur={off}>
      {inside}
    </Link>
  );
}
