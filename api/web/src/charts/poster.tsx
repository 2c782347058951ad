import type { Caption, Key } from "./caption";
import { type Drawing, Lines } from "./drawing";
import { LINE, ruler, wrap } from "./text";

const MARGIN = 24;
const TITLE = 26;
const ANY = Number.POSITIVE_INFINITY;

interface Props {
  drawing: Drawing;
  caption: Caption;
  legend: readonly Key[];
  note?: string;
}

/** A drawing with all that it needs to stand alone: title, unit, legend and warnings. */
export function Poster({ drawing, caption, legend, note = "" }: Props) {
  const measure = ruler();
  const broken = (text: string) => (text ? wrap(text, drawing.width, ANY, measure) : []);
  const subject = broken(caption.subject);
  const footnotes = [note, ...caption.warnings].flatMap(broken);
  const top = MARGIN + TITLE + (subject.length + 1) * LINE;
  let x = 0;
  let y = top + drawing.height + LINE;
  const keys = legend.map(({ tone, label }) => {
    const [text = ""] = wrap(label, drawing.width - 40, 1, measure);
    const room = measure(text) + 36;
    if (x + room > drawing.width) {
      x = 0;
      y += LINE + 4;
    }
    x += room;
    return (
      <g key={tone + label} transform={`translate(${MARGIN + x - room},${y})`}>
        <rect className={tone} y={1} width={12} height={12} rx={2} />
        <Lines lines={[text]} x={18} y={0} />
      </g>
    );
  });
  const width = Math.ceil(drawing.width + 2 * MARGIN);
  const height = Math.ceil(y + (footnotes.length + 2) * LINE + MARGIN / 2);
  return (
    <svg className="drawing" width={width} height={height} viewBox={`0 0 ${width} ${height}`}>
      <title>{`${caption.title}: ${caption.subject}`}</title>
      <rect className="paper" width={width} height={height} />
      <text className="poster-title" x={MARGIN} y={MARGIN + 16}>
        {caption.title}
      </text>
      <Lines lines={subject} x={MARGIN} y={MARGIN + TITLE} className="faint" />
      <g transform={`translate(${MARGIN},${top})`}>{drawing.content}</g>
      {keys}
      <Lines lines={footnotes} x={MARGIN} y={y + 1.6 * LINE} className="faint" />
    </svg>
  );
}
