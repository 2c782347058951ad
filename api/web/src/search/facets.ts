import type { Facet, FacetFilter } from "../generated/graphql";
import { formatLabel, inWords } from "../lib/format";

// It stands for data that is global: choosing it does not take in every region.
const WORLD = "GLO";

/** The facets' labels, in the order shown. */
export const FACETS: Record<Facet, string> = {
  REGION: "Region",
  SECTOR: "Sector",
  TECHNOLOGY_GROUP: "Technology group",
  TECHNOLOGY: "Technology",
  MATERIAL: "Material",
  YEAR: "Year",
  QUALITY: "Quality level",
  OWNER: "Data owner",
  TYPE: "Process type",
  FORMAT: "Format",
};

export const facetNames = Object.keys(FACETS) as Facet[];

export function readFilters(parameters: URLSearchParams): FacetFilter[] {
  return facetNames
    .map((facet) => ({ facet, values: parameters.getAll(facet.toLowerCase()) }))
    .filter(({ values }) => values.length > 0);
}

export function valueName(facet: Facet, name: string): string {
  if (facet === "FORMAT") return formatLabel(name);
  if (facet === "SECTOR" && /^\d+$/.test(name)) return `Sector ${name}`;
  return facet === "TYPE" ? inWords(name) : name;
}

export type Branch<Value> = Value & { children: Branch<Value>[] };

/** Puts each value under its parent, in the given order. One whose parent is absent is a root. */
export function hierarchy<Value extends { key: string; parent: string }>(
  values: readonly Value[],
): Branch<Value>[] {
  const branches = new Map<string, Branch<Value>>(
    values.map((value) => [value.key, { ...value, children: [] }]),
  );
  const roots: Branch<Value>[] = [];
  for (const branch of branches.values()) {
    const parent = branch.parent === WORLD ? undefined : branches.get(branch.parent);
    (parent?.children ?? roots).push(branch);
  }
  return roots;
}

/** Ticks or unticks a facet's value. Ticking it unticks its ancestors and descendants. */
export function toggleFacetValue(
  chosen: readonly string[],
  key: string,
  values: readonly { key: string; parent: string }[],
): string[] {
  if (chosen.includes(key)) return chosen.filter((other) => other !== key);
  const isWithin = (part: string, whole: string): boolean => {
    const parent = values.find((value) => value.key === part)?.parent;
    return !!parent && parent !== WORLD && (parent === whole || isWithin(parent, whole));
  };
  return [...chosen.filter((other) => !isWithin(key, other) && !isWithin(other, key)), key];
}
