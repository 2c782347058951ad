import { type Drawing, Mark } from "../charts/drawing";
import { formatNumber } from "../lib/format";
import { AXIS_HEIGHT, AxisLine, axisOver } from "../uncertainty/charts/axis";
import { drawRows, type Row, trackOf } from "../uncertainty/charts/rows";
import { signedShare } from "../uncertainty/describe";

interface Swing extends Omit<Row, "height"> {
  /** The result in each case that was tried. Null where there is none. */
  ends: readonly { tone: string; name: string; value: number | null }[];
}

const BAR = 18;

/** Bars from the result as it stands to the result with one thing changed. */
export function drawTornado(
  swings: readonly Swing[],
  { total, unit }: { total: number; unit: string },
  width: number,
): Drawing {
  const moved = (value: number | null) => {
    if (value === null) return "no result";
    return total ? signedShare((value - total) / Math.abs(total)) : formatNumber(value);
  };
  const rows = swings.map((swing) => ({
    ...swing,
    height: BAR,
    figure: swing.ends.map(({ value }) => moved(value)).join(" / "),
  }));
  const track = trackOf(
    rows,
    width,
    rows.map(({ figure }) => figure),
  );
  const values = swings.flatMap(({ ends }) => ends.map(({ value }) => value ?? total));
  const axis = axisOver([total, ...values], track);
  const centre = axis.x(total);
  const { height, content } = drawRows(rows, width, track[0], ({ ends, figure }, top) => {
    const sides = ends.map(({ value }) => Math.sign((value ?? total) - total));
    // Both changes can move the result the same way, and then neither may hide the other.
    const isSplit = sides[0] === sides[1];
    return (
      <>
        {ends.map(({ tone, name, value }, index) => (
          <Mark key={tone} hint={`${name}: ${value} ${unit}`}>
            <rect
              className={tone}
              x={Math.min(centre, axis.x(value ?? total))}
              y={top + (isSplit ? (index * BAR) / 2 : 0)}
              width={Math.abs(axis.x(value ?? total) - centre)}
              height={isSplit ? BAR / 2 : BAR}
            />
          </Mark>
        ))}
        <line className="whisker" x1={centre} x2={centre} y1={top - 4} y2={top + BAR + 4} />
        <text className="end faint" x={width - 1} y={top + 13}>
          {figure}
        </text>
      </>
    );
  });
  return {
    width,
    height: height + AXIS_HEIGHT + 18,
    content: (
      <>
        <AxisLine axis={axis} y={height} top={height} />
        <text className="faint middle" x={(track[0] + track[1]) / 2} y={height + AXIS_HEIGHT + 12}>
          {unit}
        </text>
        {content}
      </>
    ),
  };
}
