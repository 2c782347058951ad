interface MemberLink {
  provider: string;
  consumer: string;
}

interface Tier {
  shown: string[];
  /** How many more supply those that the tier before shows. */
  more: number;
}

/** Groups members into tiers by distance from the first. Long tiers keep the preferred. */
export function tiersOf(
  first: readonly string[],
  deliveries: readonly MemberLink[],
  most: { tiers: number; members: number },
  isPreferred: (member: string) => boolean,
): Tier[] {
  const into = Map.groupBy(deliveries, ({ consumer }) => consumer);
  const seen = new Set<string>();
  const tiers: Tier[] = [];
  let next = [...new Set(first)];
  while (next.length && tiers.length < most.tiers) {
    for (const member of next) seen.add(member);
    const ranked = next.toSorted((a, b) => Number(isPreferred(b)) - Number(isPreferred(a)));
    const shown = next.filter((member) => ranked.slice(0, most.members).includes(member));
    tiers.push({ shown, more: next.length - shown.length });
    const providers = shown
      .flatMap((member) => into.get(member) ?? [])
      .map((link) => link.provider);
    next = [...new Set(providers)].filter((member) => !seen.has(member));
  }
  return tiers;
}
