import type { Demand } from "../demand/demand";
import { writeDemand } from "../routes/paths";

const KEY = "cradlegraph.comparison";

/** Returns the session storage, or null where the browser blocks it. */
function storage(): Storage | null {
  try {
    return sessionStorage;
  } catch (error) {
    if (error instanceof DOMException) return null;
    throw error;
  }
}

export function rememberComparison(search: string): void {
  storage()?.setItem(KEY, search);
}

export function forgetComparison(): void {
  storage()?.removeItem(KEY);
}

export function lastComparison(): string {
  return `/compare${storage()?.getItem(KEY) ?? ""}`;
}

/** Returns the URL of this browser tab's last comparison, with the demand added once. */
export function comparisonWith(demand: Demand): string {
  const parameters = new URL(lastComparison(), window.location.origin).searchParams;
  const added = writeDemand(demand);
  if (!parameters.has("d")) {
    for (const name of ["category", "method", "flow"] as const) {
      const value = demand.measure?.[name];
      if (value) parameters.set(name, value);
      else parameters.delete(name);
    }
  }
  if (!parameters.getAll("d").includes(added)) parameters.append("d", added);
  return `/compare?${parameters}`;
}
