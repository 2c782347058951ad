import { Link } from "react-router";
import { ChartFrame } from "../charts/ChartFrame";
import type { Caption } from "../charts/drawing";
import { counted, formatCount } from "../lib/format";
import { Empty } from "../ui/Status";
import { binsOf, drawHistogram } from "./charts/histogram";
import { formatRange, varies } from "./describe";
import type { Score } from "./useMonteCarlo";

interface Props {
  score: Score;
  caption: Omit<Caption, "title">;
  /** The share of a run in progress that has been drawn, and otherwise 1. */
  done: number;
  /** The same view with spreads assumed, unless they are. */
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
