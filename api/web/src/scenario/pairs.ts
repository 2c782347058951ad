export interface Pair<Node> {
  /** The node of whichever tree has it. */
  node: Node;
  before?: Node;
  after?: Node;
}

type PathTotal = { path: string; total: number };

export const absoluteChange = ({ before, after }: Pair<PathTotal>) =>
  Math.abs((after?.total ?? 0) - (before?.total ?? 0));
export const largerTotal = ({ before, after }: Pair<PathTotal>) =>
  Math.max(Math.abs(before?.total ?? 0), Math.abs(after?.total ?? 0));

/** The inputs of one branch in two trees, the heaviest first. */
export function pairNodes<Node extends PathTotal>(
  before: readonly Node[],
  after: readonly Node[],
): Pair<Node>[] {
  const pairs = new Map<string, Pair<Node>>(
    before.map((node) => [node.path, { node, before: node }]),
  );
  for (const node of after) pairs.set(node.path, { ...pairs.get(node.path), node, after: node });
  return [...pairs.values()].sort((a, b) => largerTotal(b) - largerTotal(a));
}
