import { formatNumber } from "./numbers";

/** A rounded number, with the exact one on hover. */
export function Figure({ value, unit }: { value: number | null | undefined; unit?: string }) {
  if (value == null) return <span className="muted">not given</span>;
  return (
    <span className="figure" title={unit ? `${value} ${unit}` : String(value)}>
      {formatNumber(value)}
      {unit && <span className="unit"> {unit}</span>}
    </span>
  );
}
