import type { AllocationMethod, ChoicesInput, RecordKind } from "../generated/graphql";

// Keys go in the query: in a path, browsers and proxies rewrite "..", "//" and "%2F".
function address(path: string, parameters: Record<string, string>): string {
  return `${path}?${new URLSearchParams(parameters)}`;
}

export function searchPath(database: string, filters: Record<string, string> = {}): string {
  return address("/", { database, ...filters });
}

/** `tab` is one of the ids in process/tabs.ts, such as "tree" or "sankey". */
export function processPath(database: string, key: string, tab?: string): string {
  return address(tab ? `/process/${tab}` : "/process", { database, process: key });
}

/** The editor of a product system or, with no key, of a new one. */
export function systemPath(database: string, key?: string): string {
  return address("/system", key ? { database, process: key } : { database });
}

/** The server's own page. Empty parameters are left out. */
export function reportPath(parameters: Record<string, string | null | undefined>): string {
  const given = Object.entries(parameters).flatMap(([name, value]) =>
    value ? [[name, value]] : [],
  );
  return address("/reports", Object.fromEntries(given));
}

export function signInPath(next: string): string {
  return next === "/" ? "/sign-in" : address("/sign-in", { next });
}

export function flowPath(database: string, key: string): string {
  return address("/flow", { database, key });
}

export function technologyPath(database: string, name: string): string {
  return address("/technology", { database, name });
}

export function sourcePath(database: string, id: string): string {
  return address("/source", { database, id });
}

export function regionPath(database: string, code: string): string {
  return address("/region", { database, code });
}

export interface ComparedDemand {
  database: string;
  process: string;
  product?: string | null;
  amount?: number;
  unit?: string | null;
  allocation?: AllocationMethod;
  scenario?: string | null;
  choices?: ChoicesInput | null;
}

/** Each `d` parameter is one demand, as the JSON of a DemandInput. */
export function comparePath(demands: readonly ComparedDemand[]): string {
  const parameters = demands.map(
    ({ database, process, product, amount, unit, allocation, ...rest }) => [
      "d",
      JSON.stringify({
        database,
        process,
        product: product ?? undefined,
        amount,
        unit: unit ?? undefined,
        allocation: allocation === "DEFAULT" ? undefined : allocation,
        scenario: rest.scenario ?? undefined,
        choices: rest.choices ?? undefined,
      }),
    ],
  );
  return `/compare?${new URLSearchParams(parameters)}`;
}

export function linksPath(database: string): string {
  return address("/links", { database });
}

export function curationPath(database: string, tab?: string): string {
  return address(tab ? `/curation/${tab}` : "/curation", { database });
}

/** The records of one revision, or the versions of any record, even a retired one or an actor. */
export function historyPath(
  database: string,
  of: { revision: number } | { kind: RecordKind; record: string; to?: number },
): string {
  const given = Object.entries(of).map(([name, value]) => [name, String(value)]);
  return address("/curation/history", { database, ...Object.fromEntries(given) });
}

export function draftPath(database: string, id: string): string {
  return address("/draft", { database, id });
}

interface Edited {
  database: string;
  kind: RecordKind;
  /** The record to change or to copy. With neither this nor a draft, a new one is entered. */
  key?: string;
  draft?: string;
  copy?: boolean;
  /** The path of the field to begin at. */
  field?: string;
}

export function editPath({ kind, copy, ...rest }: Edited): string {
  const given = { ...rest, kind: kind.toLowerCase(), copy: copy ? "true" : "" };
  return address("/edit", Object.fromEntries(Object.entries(given).filter(([, value]) => value)));
}

/** The page of a published record. An actor has none. */
export function recordPath(database: string, kind: RecordKind, key: string): string | null {
  const path = {
    PROCESS: processPath,
    FLOW: flowPath,
    TECHNOLOGY: technologyPath,
    SOURCE: sourcePath,
    ACTOR: null,
  }[kind];
  return path?.(database, key) ?? null;
}
