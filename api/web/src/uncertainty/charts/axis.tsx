import { ticks } from "d3-array";
import { textMeasurer } from "../../charts/text";
import { formatNumber } from "../../lib/format";

export const AXIS_HEIGHT = 22;

interface Axis {
  x: (value: number) => number;
  left: number;
  right: number;
  marks: readonly { at: number; label: string }[];
}

/** Formats tick values with as many digits as it takes to tell them apart. */
export function tickLabels(values: readonly number[]): string[] {
  const rounded = values.map(formatNumber);
  const isTrue = (label: string, index: number) =>
    Number(label.replaceAll("−", "-").replaceAll(",", "")) === values[index];
  return rounded.every(isTrue)
    ? rounded
    : values.map((value) => String(value).replaceAll("-", "−"));
}

/** A linear axis that takes in all the values, with as many round ones marked as fit. */
export function axisOver(
  values: readonly number[],
  [left, right]: readonly [number, number],
  labels: (values: readonly number[]) => string[] = tickLabels,
): Axis {
  const least = Math.min(...values);
  const most = Math.max(...values);
  const size = Math.max(Math.abs(least), Math.abs(most));
  const margin = most - least > 1e-9 * size ? (most - least) * 0.04 : size / 10 || 1;
  const low = least - margin;
  const high = most + margin;
  const x = (value: number) => left + ((value - low) / (high - low)) * (right - left);
  const round = ticks(low, high, Math.max(3, (right - left) / 90));
  const measure = textMeasurer();
  let taken = Number.NEGATIVE_INFINITY;
  const marks = labels(round).flatMap((label, index) => {
    const at = x(round[index] ?? 0);
    const half = measure(label) / 2;
    if (at - half < Math.max(taken + 8, left - 8) || at + half > right + 8) return [];
    taken = at + half;
    return [{ at, label }];
  });
  return { x, left, right, marks };
}

/** The axis at `y`, with a grid that reaches up to `top`. */
export function AxisLine({ axis, y, top }: { axis: Axis; y: number; top: number }) {
  return (
    <g>
      <line className="axis" x1={axis.left} x2={axis.right} y1={y} y2={y} />
      {axis.marks.map(({ at, label }) => (
        <g key={at}>
          <line className="rule" x1={at} x2={at} y1={top} y2={y + 4} />
          <text className="faint middle" x={at} y={y + 16}>
            {label}
          </text>
        </g>
      ))}
    </g>
  );
}
