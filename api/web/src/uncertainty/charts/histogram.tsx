import { ticks } from "d3-array";
import { Link } from "react-router";
import { ChartFrame } from "../../charts/ChartFrame";
import { type Caption, type Drawing, Mark } from "../../charts/drawing";
import { textMeasurer } from "../../charts/text";
import { counted, formatCount, formatNumber } from "../../lib/format";
import { Empty } from "../../ui";
import { formatRange, varies } from "../describe";
import type { Score } from "../useMonteCarlo";
import { AXIS_HEIGHT, AxisLine, axisOver } from "./axis";

const STEP = 17;
const TOP = 3 * STEP + 6;

function binsOf({ start, end, counts }: Score["histogram"]) {
  const edge = (index: number) => start + ((end - start) * index) / counts.length;
  return counts.map((count, index) => ({ from: edge(index), to: edge(index + 1), count }));
}

/** Draws the samples' histogram. `done` is the run's progress, and leaves room to grow. */
function drawHistogram(score: Score, done: number, width: number): Drawing {
  const { start, end, counts } = score.histogram;
  const measure = textMeasurer(12, 600);
  const bottom = TOP + (width < 500 ? 160 : 230);
  const most = Math.max(1, ...counts) / Math.sqrt(done);
  const levels = ticks(0, most, 4).filter((level) => level && Number.isInteger(level));
  const left = measure(formatCount(Math.round(most))) + 10;
  const axis = axisOver([start, end, score.static, score.mean], [left, width - 8]);
  const { x } = axis;
  const y = (count: number) => bottom - (count / most) * (bottom - TOP);

  // The labels form a staircase, so that no line crosses one.
  const markers = Object.entries({ Static: score.static, Median: score.median, Mean: score.mean })
    .map(([name, value]) => ({ name, value, label: `${name} ${formatNumber(value)}` }))
    .sort((a, b) => a.value - b.value);
  const goRight = markers.every(({ value, label }) => x(value) + measure(label) + 6 < width);
  if (!goRight) markers.reverse();

  const content = (
    <>
      <Mark hint={`95% range: ${formatRange(score.p2_5, score.p97_5)} ${score.unit}`}>
        <rect
          className="band"
          x={x(score.p2_5)}
          y={TOP}
          width={x(score.p97_5) - x(score.p2_5)}
          height={bottom - TOP}
        />
      </Mark>
      {levels.map((level) => (
        <g key={level}>
          <line className="rule" x1={left} x2={axis.right} y1={y(level)} y2={y(level)} />
          <text className="end faint" x={left - 6} y={y(level) + 4}>
            {formatCount(level)}
          </text>
        </g>
      ))}
      <AxisLine axis={axis} y={bottom} top={bottom} />
      {binsOf(score.histogram).map(({ from, to, count }, index) => (
        <Mark
          key={index}
          hint={`${formatRange(from, to)} ${score.unit}: ${counted(count, "sample")}`}
        >
          <rect
            className="series-1 bin"
            x={x(from) + 0.5}
            y={y(count)}
            width={Math.max(1, x(to) - x(from) - 1)}
            height={bottom - y(count)}
          />
        </Mark>
      ))}
      {markers.map(({ name, value, label }, row) => (
        <Mark key={name} hint={`${name}: ${value} ${score.unit}`}>
          <line
            className={`marker ${name.toLowerCase()}`}
            x1={x(value)}
            x2={x(value)}
            y1={row * STEP + 2}
            y2={bottom}
          />
          <text
            className="strong"
            x={goRight ? x(value) + 6 : Math.max(0, x(value) - 6 - measure(label))}
            y={row * STEP + 12}
          >
            {label}
          </text>
        </Mark>
      ))}
      <text className="faint middle" x={(left + width) / 2} y={bottom + AXIS_HEIGHT + 12}>
        {score.unit}
      </text>
    </>
  );
  return { width, height: bottom + AXIS_HEIGHT + 18, content };
}

interface Props {
  score: Score;
  caption: Omit<Caption, "title">;
  /** The share of a run in progress that has been drawn, and otherwise 1. */
  done: number;
  /** The URL of this view with missing distributions assumed, unless they already are. */
  assuming?: string;
}

export function HistogramChart({ score, caption, done, assuming }: Props) {
  if (!varies(score)) {
    return (
      <div className="card">
        <Empty>
          <p>
            Every sample gives the same result, since nothing that counts in this category has a
            spread. That does not make the result certain.{" "}
            {assuming && <Link to={assuming}>Assume the missing spreads</Link>}
          </p>
        </Empty>
      </div>
    );
  }
  const { start, end, below, above } = score.histogram;
  const { unit } = score;
  return (
    <ChartFrame
      caption={{ ...caption, title: `Distribution of ${score.category}, ${score.method}` }}
      legend={[
        { tone: "series-1", label: "Samples" },
        { tone: "band", label: `95% range: ${formatRange(score.p2_5, score.p97_5)} ${unit}` },
        { tone: "static", label: "Static result" },
        { tone: "median", label: "Median" },
        { tone: "mean", label: "Mean" },
      ]}
      note={`The bars span the middle 99%. Beyond them lie ${counted(below, "sample")} to the left and ${formatCount(above)} to the right, which count in every figure.`}
      table={{
        header: [`From (${unit})`, `To (${unit})`, "Samples"],
        rows: [
          ["", start, below],
          ...binsOf(score.histogram).map(({ from, to, count }) => [from, to, count]),
          [end, "", above],
        ],
      }}
      draw={(width) => drawHistogram(score, done, width)}
    />
  );
}
