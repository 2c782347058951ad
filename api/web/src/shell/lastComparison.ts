import { type ComparedDemand, comparePath } from "../routes/paths";

const KEY = "cradlegraph.comparison";

export function rememberComparison(search: string): void {
  sessionStorage.setItem(KEY, search);
}

export function lastComparison(): string {
  return `/compare${sessionStorage.getItem(KEY) ?? ""}`;
}

/** The last comparison of this browser tab, with the demand in it once. */
export function comparisonWith(demand: ComparedDemand): string {
  const parameters = new URLSearchParams(sessionStorage.getItem(KEY) ?? "");
  const added = new URL(comparePath([demand]), window.location.origin).searchParams.get("d") ?? "";
  if (!parameters.has("d", added)) parameters.append("d", added);
  return `/compare?${parameters}`;
}
