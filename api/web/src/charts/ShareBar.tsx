import type { Span } from "./scale";

/** A bar in a table's cell. The span and the mark are in percent of the cell. */
export function ShareBar({ span, tone, mark }: { span: Span; tone: string; mark?: number }) {
  return (
    <svg className="drawing share-bar" aria-hidden="true">
      <rect className="track" width="100%" height="100%" rx={2} />
      <rect className={tone} x={`${span.start}%`} width={`${span.length}%`} height="100%" rx={2} />
      {mark !== undefined && <rect x={`${mark}%`} width={1} height="100%" />}
    </svg>
  );
}
