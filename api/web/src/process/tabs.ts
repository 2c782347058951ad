import { type ComponentType, lazy } from "react";
import { DeclaredResults } from "./results/DeclaredResults";
import { Gaps } from "./results/Gaps";
import { Results } from "./results/Results";

export interface Tab {
  id: string;
  label: string;
  View: ComponentType;
  /** Whether it has anything to show for a process with no result. */
  standsAlone?: boolean;
}

export const DECLARED: Tab = {
  id: "declared",
  label: "Declared results",
  View: DeclaredResults,
  standsAlone: true,
};

export const CONTENTS: Tab = {
  id: "contents",
  label: "Contents",
  View: lazy(() => import("../systems/Contents")),
  standsAlone: true,
};

export const PARAMETERS: Tab = {
  id: "parameters",
  label: "Parameters",
  View: lazy(() => import("../scenario/ParametersView")),
  standsAlone: true,
};

export const TABS: readonly Tab[] = [
  { id: "results", label: "Results", View: Results },
  CONTENTS,
  { id: "gaps", label: "Left out", View: Gaps },
  {
    id: "exchanges",
    label: "Inputs and outputs",
    View: lazy(() => import("./exchanges/Exchanges")),
    standsAlone: true,
  },
  PARAMETERS,
  {
    id: "documentation",
    label: "Documentation",
    View: lazy(() => import("./documentation/Documentation")),
    standsAlone: true,
  },
  {
    id: "scenario",
    label: "Scenario",
    View: lazy(() => import("../scenario/ScenarioView")),
    standsAlone: true,
  },
  { id: "tree", label: "Tree", View: lazy(() => import("../analysis/TreeView")) },
  { id: "sankey", label: "Sankey", View: lazy(() => import("../analysis/SankeyView")) },
  { id: "network", label: "Network", View: lazy(() => import("../analysis/NetworkView")) },
  {
    id: "contributions",
    label: "Contributions",
    View: lazy(() => import("../analysis/ContributionsView")),
  },
  { id: "map", label: "Map", View: lazy(() => import("../analysis/MapView")) },
  { id: "paths", label: "Paths", View: lazy(() => import("../analysis/PathsView")) },
  { id: "downstream", label: "Downstream", View: lazy(() => import("../analysis/DownstreamView")) },
  { id: "allocation", label: "Allocation", View: lazy(() => import("../scenario/AllocationView")) },
  { id: "cutoff", label: "Cut-off", View: lazy(() => import("../analysis/CutOffView")) },
];
