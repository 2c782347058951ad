interface OfFlow {
  flow: { key: string; id: string; name: string };
}

/** The first exchange of each flow, since its unit is the one that the server takes. */
export function flowsOf<Exchange extends { flow: { key: string } }>(
  exchanges: readonly Exchange[],
) {
  const byFlow = Map.groupBy(exchanges, ({ flow }) => flow.key);
  return [...byFlow.values()].flatMap((same) => same.slice(0, 1));
}

/** The product that a demand names by key, id or name, or else the reference flow. */
export function askedProduct<Exchange extends OfFlow & { role: string }>(
  products: readonly Exchange[],
  asked: string | null | undefined,
): Exchange | undefined {
  if (!asked) return products.find(({ role }) => role === "REFERENCE");
  const isAsked = (name: string) => name.toLowerCase() === asked.trim().toLowerCase();
  const fitting = flowsOf(products).filter(({ flow }) =>
    [flow.key, flow.id, flow.name].some(isAsked),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}
