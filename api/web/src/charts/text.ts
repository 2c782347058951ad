/** Measures the width of a text, in pixels. */
type TextMeasurer = (text: string) => number;

const FONT_SIZE = 12;
export const LINE_HEIGHT = 15;

const measurers = new Map<string, TextMeasurer>();

export function textMeasurer(size = FONT_SIZE, weight = 400): TextMeasurer {
  const font = `${weight} ${size}px`;
  const cached = measurers.get(font);
  if (cached) return cached;
  const context = document.createElement("canvas").getContext("2d");
  if (!context) return (text) => text.length * size;
  context.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  const measure: TextMeasurer = (text) => context.measureText(text).width;
  measurers.set(font, measure);
  return measure;
}

/** Finds the largest count, and at least 1, for which `fits` holds, by binary search. */
function longest(maxCount: number, fits: (count: number) => boolean): number {
  let low = 1;
  let high = maxCount;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Shortens a text by dropping its middle, since process names often differ at the end. */
export function shorten(text: string, width: number, measure: TextMeasurer): string {
  if (measure(text) <= width) return text;
  const letters = [...text];
  const shortenedTo = (count: number) => {
    const end = letters.slice(letters.length - Math.floor(count * 0.45)).join("");
    const words = end.slice(Math.max(0, end.indexOf(" ")));
    const start = letters.slice(0, count - [...words].length).join("");
    return `${start.trimEnd()}…${words}`;
  };
  return shortenedTo(longest(letters.length, (count) => measure(shortenedTo(count)) <= width));
}

/** Wraps a text into lines, at spaces where it can, and shortens the last if needed. */
export function wrap(
  text: string,
  width: number,
  maxLines: number,
  measure: TextMeasurer,
): string[] {
  const lines: string[] = [];
  let rest = text.replace(/\s+/g, " ").trim();
  while (lines.length < maxLines - 1 && rest && measure(rest) > width) {
    const letters = [...rest];
    const start = (count: number) => letters.slice(0, count).join("");
    const fitting = start(longest(letters.length, (count) => measure(start(count)) <= width));
    const space = rest.lastIndexOf(" ", fitting.length);
    const end = space > 0 ? space : fitting.length;
    lines.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return [...lines, shorten(rest, width, measure)];
}
