/** How wide a text is, in pixels. */
type Ruler = (text: string) => number;

const FONT_SIZE = 12;
export const LINE = 15;

const rulers = new Map<string, Ruler>();

export function ruler(size = FONT_SIZE, weight = 400): Ruler {
  const font = `${weight} ${size}px`;
  const known = rulers.get(font);
  if (known) return known;
  const context = document.createElement("canvas").getContext("2d");
  if (!context) return (text) => text.length * size;
  context.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  const measure: Ruler = (text) => context.measureText(text).width;
  rulers.set(font, measure);
  return measure;
}

/** The most characters, and at least one, for which `fits` holds. */
function longest(most: number, fits: (count: number) => boolean): number {
  let low = 1;
  let high = most;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Drops the middle, since long process names often differ only at their ends. */
export function shorten(text: string, width: number, measure: Ruler): string {
  if (measure(text) <= width) return text;
  const letters = [...text];
  const keeping = (count: number) => {
    const end = letters.slice(letters.length - Math.floor(count * 0.45)).join("");
    const words = end.slice(Math.max(0, end.indexOf(" ")));
    const start = letters.slice(0, count - [...words].length).join("");
    return `${start.trimEnd()}…${words}`;
  };
  return keeping(longest(letters.length, (count) => measure(keeping(count)) <= width));
}

/** Breaks at spaces where it can. The last line is shortened if more are needed. */
export function wrap(text: string, width: number, most: number, measure: Ruler): string[] {
  const lines: string[] = [];
  let rest = text.replace(/\s+/g, " ").trim();
  while (lines.length < most - 1 && rest && measure(rest) > width) {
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
