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

/** END_OF_LIFE and endOfLife both become "End of life". */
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
