import { useQueries, useQueryClient } from "@tanstack/react-query";
import { useSearchParams } from "react-router";
import { useDemand } from "../../demand/demand";
import { analysisOf, analysisQuery, useAnalysis } from "../../demand/queries";
import type { TreeNodeFieldsFragment } from "../../generated/graphql";
import { graphql, request } from "../../graphql/client";
import { useUrlChange } from "../../lib/urlState";
import { deepestPaths, isInBranch, parentBranch, type Row, withAncestors } from "./rows";

graphql(`
  fragment TreeNodeFields on TreeNode {
    path depth amount total direct remainder share hidden repeats
    supplier { ...SupplierFields }
  }
`);

const TreeTop = analysisQuery(
  graphql(`
    fragment TreeTop on Analysis {
      ...AnalysisCaption
      root: tree(depth: 0) { ...TreeNodeFields }
      heavy: tree(depth: 2, cutoff: 0.25) { path share }
    }
  `),
);

export const TreeBranch = analysisQuery(
  graphql(`
    fragment TreeBranch on Analysis {
      tree(depth: 1, cutoff: $cutoff, path: $path) { ...TreeNodeFields }
    }
  `),
  { path: "String!", cutoff: "Float!" },
);

export type TreeRow = Row<TreeNodeFieldsFragment>;

/** Loads the tree. The URL lists open branches as `open`, and unabridged ones as `whole`. */
export function useTree(cutoff: number) {
  const demand = useDemand();
  const top = useAnalysis(TreeTop, {}, { keepPrevious: true });
  const [parameters] = useSearchParams();
  const change = useUrlChange();
  const cache = useQueryClient();
  const heavy = top.data && !top.isPlaceholderData ? top.data.heavy : null;
  const defaultOpen = heavy?.filter(({ share }) => Math.abs(share) >= 0.25).map(({ path }) => path);
  const whole = parameters.getAll("whole");
  const requested = parameters.has("open") ? parameters.getAll("open") : defaultOpen;
  const open = heavy ? withAncestors(requested ?? []) : [];
  const branches = useQueries({
    queries: open.map((path) => {
      const variables = { ...demand, path, cutoff: whole.includes(path) ? 0 : cutoff };
      return {
        queryKey: [String(TreeBranch), variables],
        queryFn: async () => analysisOf(await request(TreeBranch, variables)).tree,
        // Keeps a branch open while its small inputs load.
        placeholderData: () =>
          cache.getQueryData<TreeNodeFieldsFragment[]>([
            String(TreeBranch),
            { ...variables, cutoff },
          ]),
      };
    }),
  });

  function toggle({ kind, node: { path }, expanded }: TreeRow) {
    if (kind === "remainder") change({ open: deepestPaths(open), whole: [...whole, path] });
    else if (!expanded) change({ open: deepestPaths([...open, path]) });
    else if (path) {
      const isOutside = (other: string) => !isInBranch(other, path);
      change({
        open: deepestPaths([parentBranch(path), ...open.filter(isOutside)]),
        whole: whole.filter(isOutside),
      });
    }
  }

  const opened = new Map(open.map((path, index) => [path, branches[index]?.data]));
  // A swap takes branches away that the URL still has open.
  const isShown = (path = "") =>
    !path || opened.get(parentBranch(path))?.some((node) => node.path === path);
  return {
    top,
    opened,
    error: branches.find((branch, index) => branch.isError && isShown(open[index]))?.error,
    toggle,
    collapse: () => change({ open: "", whole: null }),
  };
}
