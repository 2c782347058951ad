import type { Term } from "../ui/glossary";
import { Help } from "../ui/Help";
import { formatCount } from "../ui/numbers";

export function Progress({ stage, fraction }: { stage: string; fraction: number | null }) {
  return (
    <div className="progress">
      <span role="status">{stage}</span>
      <span className="muted figure">{fraction !== null && `${Math.floor(fraction * 100)}%`}</span>
      <progress aria-label={stage} value={fraction ?? undefined} />
    </div>
  );
}

export type Count = [count: number, label: string, term?: Term];

/** The headline counts of a job's report. */
export function ReportCounts({ counts }: { counts: readonly Count[] }) {
  return (
    <dl className="tally">
      {counts.map(([count, label, term]) => (
        <div key={label}>
          <dt>{term ? <Help term={term}>{label}</Help> : label}</dt>
          <dd>{formatCount(count)}</dd>
        </div>
      ))}
    </dl>
  );
}
