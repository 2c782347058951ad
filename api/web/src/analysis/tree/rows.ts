export interface Branch {
  path: string;
  depth: number;
  total: number;
  direct: number;
  remainder: number;
  hidden: number;
}

export interface Row<N> {
  id: string;
  kind: "product" | "direct" | "remainder";
  /** For a direct or remainder row, the node that it is a part of. */
  node: N;
  /** 0 for the root. */
  level: number;
  value: number;
  /** Undefined where there is nothing to open. */
  expanded?: boolean;
  loading?: boolean;
}

export const parentBranch = (path: string) => path.split("/").slice(0, -1).join("/");
export const isInBranch = (path: string, branch: string) =>
  !branch || path === branch || path.startsWith(`${branch}/`);

/** Adds the root and every ancestor to a list of branch paths. */
export function withAncestors(paths: readonly string[]): string[] {
  const all = new Set(["", ...paths]);
  for (const path of all) all.add(parentBranch(path));
  return [...all].sort();
}

/** Drops the branch paths that are ancestors of others, to keep the URL short. */
export const deepestPaths = (paths: readonly string[]) =>
  [...new Set(paths)].filter((path) => !paths.some((p) => p !== path && isInBranch(p, path)));

/**
 * Flattens a tree into rows, where those under a node add up to it. `opened` has, for each open
 * branch, its node and then its children, or undefined while they load.
 */
export function treeRows<N extends Branch>(
  root: N,
  opened: ReadonlyMap<string, readonly N[] | undefined>,
): Row<N>[] {
  const [loaded, ...children] = opened.get(root.path) ?? [];
  const node = loaded ?? root;
  const level = node.depth;
  const row: Row<N> = {
    id: `product:${node.path}`,
    kind: "product",
    node,
    level,
    value: node.total,
  };
  if (!loaded) {
    return [node.hidden ? { ...row, expanded: false, loading: opened.has(node.path) } : row];
  }
  const part = (kind: "direct" | "remainder"): Row<N> => ({
    id: `${kind}:${node.path}`,
    kind,
    node,
    level: level + 1,
    value: node[kind],
  });
  return [
    { ...row, expanded: true },
    part("direct"),
    ...children.flatMap((child) => treeRows(child, opened)),
    ...(node.hidden ? [{ ...part("remainder"), expanded: false }] : []),
  ];
}
