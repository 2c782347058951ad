import { type Drawing, Mark, TextLines } from "./drawing";
import { LINE_HEIGHT, textMeasurer, wrap } from "./text";

export interface FlowChartBox {
  id: string;
  name: string;
  detail: string;
  tone?: string;
  to?: string;
}

interface Arrow {
  provider: string;
  consumer: string;
  flow: string;
}

const HEIGHT = 3 * LINE_HEIGHT + 12;
const PITCH = HEIGHT + 8;
const GUTTER = 48;
const WIDTHS = { least: 150, most: 260 };

/** Draws boxes in columns, with an arrow from each to its consumers in the column before. */
export function drawFlowChart(
  columns: readonly (readonly FlowChartBox[])[],
  arrows: readonly Arrow[],
  availableWidth: number,
): Drawing {
  const fitting = (availableWidth - 2 + GUTTER) / columns.length - GUTTER;
  const size = Math.floor(Math.max(WIDTHS.least, Math.min(WIDTHS.most, fitting)));
  const rows = Math.max(...columns.map((boxes) => boxes.length));
  const placed = columns.flatMap((boxes, column) =>
    boxes.map((box, row) => {
      const y = 1 + (Math.min((rows - boxes.length) / 2, 2) + row) * PITCH;
      return { ...box, column, x: 1 + column * (size + GUTTER), y };
    }),
  );
  const places = new Map(placed.map((box) => [box.id, box]));
  const measure = textMeasurer();
  const content = (
    <>
      {[...Map.groupBy(arrows, (arrow) => `${arrow.provider} ${arrow.consumer}`)].map(
        ([id, same]) => {
          const from = places.get(same[0]?.provider ?? "");
          const to = places.get(same[0]?.consumer ?? "");
          if (!from || !to || from.column !== to.column + 1) return null;
          const x = to.x + size;
          const y = to.y + HEIGHT / 2;
          const start = from.y + HEIGHT / 2;
          const bend = x + GUTTER / 2;
          return (
            <Mark key={id} hint={same.map(({ flow }) => flow).join("\n")}>
              <path
                className="axis"
                fill="none"
                d={`M${from.x},${start}C${bend},${start} ${bend},${y} ${x + 6},${y}H${x}m5,-3l-5,3l5,3`}
              />
            </Mark>
          );
        },
      )}
      {placed.map(({ id, name, detail, tone, to, x, y }) => {
        const lines = wrap(name, size - 22, detail ? 2 : 3, measure);
        const facts = detail ? wrap(detail, size - 22, 1, measure) : [];
        const top = y + (HEIGHT - (lines.length + facts.length) * LINE_HEIGHT) / 2;
        return (
          <Mark key={id} to={to} hint={[name, detail].join("\n").trim()}>
            <rect className="box" x={x} y={y} width={size} height={HEIGHT} rx={5} />
            {tone && <rect className={tone} x={x + 4} y={y + 6} width={4} height={HEIGHT - 12} />}
            <TextLines lines={lines} x={x + 14} y={top} />
            <TextLines
              lines={facts}
              x={x + 14}
              y={top + lines.length * LINE_HEIGHT}
              className="faint"
            />
          </Mark>
        );
      })}
    </>
  );
  return { width: columns.length * (size + GUTTER) - GUTTER + 2, height: rows * PITCH, content };
}
