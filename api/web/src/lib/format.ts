const PLAIN = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const WHOLE = new Intl.NumberFormat("en");

/** Four significant digits, with an exponent below 0.001 and from a million. */
export function formatNumber(value: number): string {
  if (value === 0) return "0";
  const size = Math.abs(value);
  const text =
    size < 1e-3 || size >= 1e6
      ? value.toExponential(2).replace(/\.?0*e\+?/, "e")
      : PLAIN.format(value);
  return text.replaceAll("-", "−");
}

/** A fraction as a percentage. A share that is not zero never reads as zero. */
export function formatShare(share: number): string {
  if (share === 0) return "0%";
  const percent = Math.abs(share) * 100;
  if (percent < 0.1) return share < 0 ? "−<0.1%" : "<0.1%";
  const text = percent >= 99.95 ? formatNumber(Math.round(percent)) : percent.toFixed(1);
  return `${share < 0 ? "−" : ""}${text}%`;
}

export function formatCount(count: number): string {
  return WHOLE.format(count);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** Parses a plain number, or gives NaN: "1,500" means different amounts in different countries. */
export function parseAmount(text: string): number {
  const plain = text.trim().replaceAll("−", "-");
  const amount = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
  return Number.isFinite(amount) ? amount : Number.NaN;
}

/** Formats a percentage to four digits, where `formatShare` would round 99.99% up. */
export const formatPercent = (share: number) => `${formatNumber(share * 100)}%`;

const FORMATS: Record<string, string> = {
  ecospold1: "EcoSpold 1",
  ecospold2: "EcoSpold 2",
  ilcd: "ILCD",
  jsonld: "openLCA JSON-LD",
  simapro: "SimaPro CSV",
  spreadsheet: "Spreadsheet",
  xlsx: "Spreadsheet",
  brightway: "Brightway",
  native: "Cradlegraph",
};

/** Turns an identifier into words: END_OF_LIFE and endOfLife both become "End of life". */
export function inWords(name: string): string {
  const words = name.replace(/([a-z])([A-Z])/g, "$1 $2").replace(/[_-]/g, " ");
  return words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
}

export function formatLabel(format: string): string {
  return FORMATS[format.toLowerCase()] ?? format;
}

export function formatPeriod(period: { start: string; end: string } | null): string {
  if (!period) return "";
  const { start, end } = period;
  if (start && end) return start === end ? start : `${start} to ${end}`;
  return start ? `from ${start}` : end && `until ${end}`;
}

export function joined(parts: readonly (string | number | null | undefined | false)[]): string {
  return parts.filter(Boolean).join(" · ");
}

export const formatYears = ({ start, end }: { start: string; end: string }) =>
  formatPeriod({ start: start.slice(0, 4), end: end.slice(0, 4) });

export const withLocation = (name: string, location: string) =>
  location ? `${name} (${location})` : name;

export const formatQuantity = (value: number, unit: string) => `${formatNumber(value)} ${unit}`;
