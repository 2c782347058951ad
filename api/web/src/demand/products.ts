interface OfFlow {
  flow: { key: string; id: string; name: string };
}

/** Keeps the first exchange of each flow, since the server uses that one's unit. */
export function uniqueByFlow<Exchange extends { flow: { key: string } }>(
  exchanges: readonly Exchange[],
) {
  const byFlow = Map.groupBy(exchanges, ({ flow }) => flow.key);
  return [...byFlow.values()].flatMap((same) => same.slice(0, 1));
}

/** Finds the product that a demand names by key, id or name, or else the reference flow. */
export function findProduct<Exchange extends OfFlow & { role: string }>(
  products: readonly Exchange[],
  name: string | null | undefined,
): Exchange | undefined {
  if (!name) return products.find(({ role }) => role === "REFERENCE");
  const isNamed = (candidate: string) => candidate.toLowerCase() === name.trim().toLowerCase();
  const matching = uniqueByFlow(products).filter(({ flow }) =>
    [flow.key, flow.id, flow.name].some(isNamed),
  );
  return matching.length === 1 ? matching[0] : undefined;
}
