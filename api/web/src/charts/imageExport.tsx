import { type Caption, type Drawing, type LegendItem, TextLines } from "./drawing";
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

const SHAPE = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
];
const TEXT = ["fill", "font-size", "font-weight", "text-anchor"];
/** The largest canvas that is used, since browsers leave a larger one blank. */
const CANVAS_LIMIT = { pixels: 16e6, side: 16e3 };

/** Gives an element the light theme, which is what the rules outside any media query hold. */
export function applyLightTheme(element: HTMLElement): void {
  for (const rule of [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules])) {
    if (!(rule instanceof CSSStyleRule && rule.selectorText === ":root")) continue;
    for (const name of rule.style)
      element.style.setProperty(name, rule.style.getPropertyValue(name));
  }
  element.style.colorScheme = "light";
}

/** Serialises a chart as an SVG file that needs no style sheet and has no links. */
export function toStandaloneSvg(svg: SVGSVGElement): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const painted = "text, tspan, rect, path, circle, line";
  const originals = svg.querySelectorAll(painted);
  copy.querySelectorAll(painted).forEach((element, index) => {
    const style = getComputedStyle(originals.item(index));
    for (const name of element.matches("text, tspan") ? TEXT : SHAPE) {
      element.setAttribute(name, style.getPropertyValue(name));
    }
  });
  for (const link of copy.querySelectorAll("a")) {
    const group = document.createElementNS(copy.namespaceURI, "g");
    group.append(...link.childNodes);
    link.replaceWith(group);
  }
  copy.setAttribute("font-family", getComputedStyle(svg).fontFamily);
  // Imported names may hold characters that XML forbids.
  const forbidden = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
  return new XMLSerializer().serializeToString(copy).replace(forbidden, "\ufffd");
}

/** Converts an SVG file to PNG. Gives null where the browser cannot. */
export function rasterise(svg: string): Promise<Blob | null> {
  return new Promise((resolve) => {
    const image = new Image();
    image.onerror = () => resolve(null);
    image.onload = () => {
      const { width, height } = image;
      const byArea = Math.sqrt(CANVAS_LIMIT.pixels / (width * height));
      const scale = Math.min(2, byArea, CANVAS_LIMIT.side / Math.max(width, height));
      const canvas = document.createElement("canvas");
      canvas.width = width * scale;
      canvas.height = height * scale;
      canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
      canvas.toBlob(resolve, "image/png");
    };
    image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  });
}
