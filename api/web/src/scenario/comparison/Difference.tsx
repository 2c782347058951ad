import { formatShare } from "../../lib/format";

// Relative differences below this are rounding errors of the solver.
const NOISE = 1e-9;

export function differenceOf(before: number, after: number): number {
  const difference = after - before;
  return Math.abs(difference) <= NOISE * Math.max(Math.abs(before), Math.abs(after))
    ? 0
    : difference;
}

/** How much a figure changed, as a share of what it was. */
export function Difference({ before, after }: { before: number; after: number }) {
  const difference = differenceOf(before, after);
  if (!difference) return <span className="muted">same</span>;
  const share = before ? formatShare(Math.abs(difference / before)) : "from 0";
  return (
    <span className={`figure ${difference > 0 ? "rise" : "fall"}`} title={String(difference)}>
      {before ? (difference > 0 ? "+" : "−") : ""}
      {share}
    </span>
  );
}
