import type { ReactNode } from "react";
import { Link } from "react-router";
import { LINE } from "./text";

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

export function Lines({ lines, x, y, className }: LinesProps) {
  return lines.map((line, index) => {
    const baseline = y + index * LINE + 11;
    return (
      <text key={baseline} x={x} y={baseline} className={className}>
        {line}
      </text>
    );
  });
}

/** A part of a drawing that tells more on hover, and may lead somewhere. */
export function Mark({ to, hint, children }: { to?: string; hint: string; children: ReactNode }) {
  const inside = (
    <>
      <title>{hint}</title>
      {children}
    </>
  );
  return to ? <Link to={to}>{inside}</Link> : <g>{inside}</g>;
}
