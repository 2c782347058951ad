export function Progress({ stage, fraction }: { stage: string; fraction: number | null }) {
  return (
    <div className="progress">
      <span role="status">{stage}</span>
      <span className="muted figure">{fraction !== null && `${Math.floor(fraction * 100)}%`}</span>
      <progress aria-label={stage} value={fraction ?? undefined} />
    </div>
  );
}
