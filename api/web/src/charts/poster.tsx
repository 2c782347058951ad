import type { Caption, LegendItem } from "./caption";
import { type Drawing, TextLines } from "./drawing";
import { LINE_HEIGHT, textMeasurer, wrap } from "./text";

const MARGIN = 24;
const TITLE = 26;
const ANY_LINES = Number.POSITIVE_INFINITY;

interface StandaloneChartProps {
  drawing: Drawing;
  caption: Caption;
  legend: readonly LegendItem[];
  note?: string;
}

/** A drawing with all that it needs to stand alone: title, unit, legend and warnings. */
export function StandaloneChart({ drawing, caption, legend, note = "" }: StandaloneChartProps) {
  const measure = textMeasurer();
  const wrapped = (text: string) => (text ? wrap(text, drawing.width, ANY_LINES, measure) : []);
  const subject = wrapped(caption.subject);
  const footnotes = [note, ...caption.warnings].flatMap(wrapped);
  const top = MARGIN + TITLE + (subject.length + 1) * LINE_HEIGHT;
  let x = 0;
  let y = top + drawing.height + LINE_HEIGHT;
  const keys = legend.map(({ tone, label }) => {
    const [text = ""] = wrap(label, drawing.width - 40, 1, measure);
    const room = measure(text) + 36;
    if (x + room > drawing.width) {
      x = 0;
      y += LINE_HEIGHT + 4;
    }
    x += room;
    return (
      <g key={tone + label} transform={`translate(${MARGIN + x - room},${y})`}>
        <rect className={tone} y={1} width={12} height={12} rx={2} />
        <TextLines lines={[text]} x={18} y={0} />
      </g>
    );
  });
  const width = Math.ceil(drawing.width + 2 * MARGIN);
  const height = Math.ceil(y + (footnotes.length + 2) * LINE_HEIGHT + MARGIN / 2);
  return (
    <svg className="drawing" width={width} height={height} viewBox={`0 0 ${width} ${height}`}>
      <title>{`${caption.title}: ${caption.subject}`}</title>
      <rect className="paper" width={width} height={height} />
      <text className="poster-title" x={MARGIN} y={MARGIN + 16}>
        {caption.title}
      </text>
      <TextLines lines={subject} x={MARGIN} y={MARGIN + TITLE} className="faint" />
      <g transform={`translate(${MARGIN},${top})`}>{drawing.content}</g>
      {keys}
      <TextLines lines={footnotes} x={MARGIN} y={y + 1.6 * LINE_HEIGHT} className="faint" />
    </svg>
  );
}
