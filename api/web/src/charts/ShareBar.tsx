import type { Span } from "./scale";

/** A bar in a table's cell. The span is in percent of the cell. */
export function ShareBar({ span, tone }: { span: Span; tone: string }) {
  return (
    <svg className="drawing share-bar" aria-hidden="true">
      <rect className="track" width="100%" height="100%" rx={2} />
      <rect className={tone} x={`${span.start}%`} width={`${span.length}%`} height="100%" rx={2} />
    </svg>
  );
}
