import type {
  DatabaseAccessFragment,
  ListedAccountFragment,
  Visibility,
} from "../generated/graphql";

const OPENNESS: readonly Visibility[] = ["PRIVATE", "DOCUMENTATION", "PUBLIC"];

export interface BackgroundLimit {
  background: DatabaseAccessFragment;
  /** Whether those who are no members see less than the database's visibility says. */
  limitsOthers: boolean;
  /** The members who do not belong to the background, and so lose the numbers. */
  members: string[];
}

/** Finds the backgrounds, at any depth, that hide a database's numbers from someone. */
export function backgroundLimits(
  database: DatabaseAccessFragment,
  databases: readonly DatabaseAccessFragment[],
  accounts: readonly Pick<ListedAccountFragment, "name" | "role">[],
): BackgroundLimit[] {
  const withBackgrounds = new Set([database]);
  for (const { backgrounds } of withBackgrounds) {
    for (const other of databases) if (backgrounds.includes(other.name)) withBackgrounds.add(other);
  }
  const members = accounts
    .filter(({ name, role }) => role !== "ADMINISTRATOR" && database.members?.includes(name))
    .map(({ name }) => name);
  return [...withBackgrounds]
    .filter(({ visibility }) => visibility !== "PUBLIC")
    .map((background) => ({
      background,
      limitsOthers: OPENNESS.indexOf(background.visibility) < OPENNESS.indexOf(database.visibility),
      members: members.filter((name) => !background.members?.includes(name)),
    }))
    .filter((limit) => limit.limitsOthers || limit.members.length > 0);
}
