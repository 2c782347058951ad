import { type Drawing, type LegendItem, Mark } from "../../charts/drawing";
import { formatNumber } from "../../lib/format";
import { formatRange, signedShare, varies } from "../describe";
import type { Score } from "../useMonteCarlo";
import { AXIS_HEIGHT, AxisLine, axisOver, tickLabels } from "./axis";
import { drawRows, trackOf } from "./rows";

const PITCH = 22;

export const BOX_NOTE =
  "A box holds the middle half of the samples, and is split at the median. Its whiskers span the 95% range. The dot is the mean, and the diamond the static result.";
export const BOX_KEYS: LegendItem[] = [
  { tone: "static", label: "Static result" },
  { tone: "mean", label: "Mean" },
];

const extent = (score: Score) => [score.p2_5, score.p97_5, score.static, score.mean];

const percentLabels = (shares: readonly number[]) =>
  tickLabels(shares.map((share) => Number((share * 100).toPrecision(12)))).map(
    (label, index) => `${(shares[index] ?? 0) > 0 ? "+" : ""}${label}%`,
  );

interface BoxProps {
  score: Score;
  x: (value: number) => number;
  top: number;
  tone: string;
}

function Box({ score, x, top, tone }: BoxProps) {
  const y = top + PITCH / 2;
  const low = x(score.p2_5);
  const high = x(score.p97_5);
  const median = x(score.median);
  const hint = [
    `Static ${formatNumber(score.static)} ${score.unit}`,
    `mean ${formatNumber(score.mean)}`,
    `median ${formatNumber(score.median)}`,
    `95% range ${formatRange(score.p2_5, score.p97_5)}`,
  ];
  return (
    <Mark hint={hint.join(", ")}>
      <path className="whisker" d={`M${low},${y - 4}v8m0,-4H${high}m0,-4v8`} />
      <rect
        className={tone}
        x={x(score.lowerQuartile)}
        y={y - 8}
        width={Math.max(1, x(score.upperQuartile) - x(score.lowerQuartile))}
        height={16}
        rx={2}
      />
      <line className="split" x1={median} x2={median} y1={y - 8} y2={y + 8} />
      <circle className="mean point" cx={x(score.mean)} cy={y} r={4} />
      <path className="static point" d={`M${x(score.static)},${y - 5}l4,5l-4,5l-4,-5z`} />
    </Mark>
  );
}

/** Draws a box plot of each category, relative to its static result, on one axis. */
export function drawRelativeBoxes(scores: readonly Score[], width: number): Drawing {
  const relative = (score: Score, value: number) => (value - score.static) / Math.abs(score.static);
  const rows = scores.map((score) => {
    const isDrawn = score.static !== 0 && varies(score);
    const [low, high] = [score.p2_5, score.p97_5].map((end) => signedShare(relative(score, end)));
    const otherwise = varies(score) ? "static result is 0" : "no spread";
    const figure = isDrawn ? `${low} to ${high}` : otherwise;
    return { label: score.category, detail: score.method, height: PITCH, score, isDrawn, figure };
  });
  const track = trackOf(
    rows,
    width,
    rows.map(({ figure }) => figure),
  );
  const shares = rows.flatMap(({ score, isDrawn }) =>
    isDrawn ? extent(score).map((value) => relative(score, value)) : [],
  );
  const axis = axisOver([0, ...shares], track, percentLabels);
  const { height, content } = drawRows(rows, width, track[0], ({ score, isDrawn, figure }, top) => (
    <>
      <line className="axis" x1={axis.x(0)} x2={axis.x(0)} y1={top - 3} y2={top + PITCH + 3} />
      {isDrawn && (
        <Box
          score={score}
          x={(value) => axis.x(relative(score, value))}
          top={top}
          tone="series-1"
        />
      )}
      <text className="end faint" x={width - 1} y={top + 15}>
        {figure}
      </text>
    </>
  ));
  return {
    width,
    height: height + AXIS_HEIGHT,
    content: (
      <>
        <AxisLine axis={axis} y={height} top={height} />
        {content}
      </>
    ),
  };
}

export interface Series extends LegendItem {
  letter: string;
}

export interface Group {
  category: Score;
  /** One for each series. A gap where it lacks the category, or has too few samples. */
  scores: readonly (Score | undefined)[];
}

/** Draws the demands' box plots side by side, each category on an axis of its own. */
export function drawGroupedBoxes(
  groups: readonly Group[],
  series: readonly Series[],
  width: number,
): Drawing {
  const boxes = series.length * PITCH;
  const rows = groups.map(({ category, scores }) => ({
    label: `${category.category} (${category.unit})`,
    detail: category.method,
    height: boxes + AXIS_HEIGHT,
    scores,
  }));
  const letters = series.map(({ letter }) => letter);
  const track = trackOf(rows, width, letters);
  return drawRows(rows, width, track[0], ({ scores }, top) => {
    const axis = axisOver(
      scores.flatMap((score) => (score ? extent(score) : [])),
      track,
    );
    return (
      <>
        <AxisLine axis={axis} y={top + boxes + 2} top={top} />
        {series.map(({ letter, tone }, index) => {
          const score = scores[index];
          const y = top + index * PITCH;
          return (
            <g key={letter}>
              {score ? (
                <Box score={score} x={axis.x} top={y} tone={tone} />
              ) : (
                <text className="faint" x={axis.left} y={y + 15}>
                  No figures
                </text>
              )}
              <text className="end strong" x={width - 1} y={y + 15}>
                {letter}
              </text>
            </g>
          );
        })}
      </>
    );
  });
}
