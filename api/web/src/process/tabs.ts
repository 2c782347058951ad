import { type ComponentType, lazy } from "react";
import { DeclaredResults } from "./results/DeclaredResults";
import { Gaps } from "./results/Gaps";
import { Results } from "./results/Results";

export const GROUPS = ["Result", "Supply chain", "Dataset", "Modelling"] as const;

export interface Tab {
  id: string;
  group: (typeof GROUPS)[number];
  label: string;
  View: ComponentType;
  /** Whether it has anything to show for a process with no result. */
  worksWithoutResult?: boolean;
}

export const DECLARED: Tab = {
  id: "declared",
  group: "Result",
  label: "Declared results",
  View: DeclaredResults,
  worksWithoutResult: true,
};

export const CONTENTS: Tab = {
  id: "contents",
  group: "Dataset",
  label: "Contents",
  View: lazy(() => import("../systems/Contents")),
  worksWithoutResult: true,
};

export const PARAMETERS: Tab = {
  id: "parameters",
  group: "Dataset",
  label: "Parameters",
  View: lazy(() => import("../scenario/ParametersView")),
  worksWithoutResult: true,
};

export const DOCUMENTATION: Tab = {
  id: "documentation",
  group: "Dataset",
  label: "Documentation",
  View: lazy(() => import("./documentation/Documentation")),
  worksWithoutResult: true,
};

export const TABS: readonly Tab[] = [
  { id: "results", group: "Result", label: "Results", View: Results },
  CONTENTS,
  { id: "gaps", group: "Result", label: "Left out", View: Gaps },
  {
    id: "uncertainty",
    group: "Result",
    label: "Uncertainty",
    View: lazy(() => import("../uncertainty/UncertaintyView")),
  },
  {
    id: "sensitivity",
    group: "Result",
    label: "Sensitivity",
    View: lazy(() => import("../sensitivity/SensitivityView")),
  },
  {
    id: "quality",
    group: "Result",
    label: "Quality",
    View: lazy(() => import("../curation/quality/QualityView")),
    worksWithoutResult: true,
  },
  {
    id: "exchanges",
    group: "Dataset",
    label: "Inputs and outputs",
    View: lazy(() => import("./exchanges/Exchanges")),
    worksWithoutResult: true,
  },
  PARAMETERS,
  DOCUMENTATION,
  {
    id: "checks",
    group: "Dataset",
    label: "Checks",
    View: lazy(() => import("../curation/checks/ProcessChecks")),
    worksWithoutResult: true,
  },
  {
    id: "versions",
    group: "Dataset",
    label: "Versions",
    View: lazy(() => import("../curation/history/Versions")),
    worksWithoutResult: true,
  },
  {
    id: "scenario",
    group: "Modelling",
    label: "Scenario",
    View: lazy(() => import("../scenario/ScenarioView")),
    worksWithoutResult: true,
  },
  {
    id: "tree",
    group: "Supply chain",
    label: "Tree",
    View: lazy(() => import("../analysis/tree/TreeView")),
  },
  {
    id: "sankey",
    group: "Supply chain",
    label: "Sankey",
    View: lazy(() => import("../analysis/SankeyView")),
  },
  {
    id: "network",
    group: "Supply chain",
    label: "Network",
    View: lazy(() => import("../analysis/NetworkView")),
  },
  {
    id: "contributions",
    group: "Supply chain",
    label: "Contributions",
    View: lazy(() => import("../analysis/ContributionsView")),
  },
  {
    id: "map",
    group: "Supply chain",
    label: "Map",
    View: lazy(() => import("../analysis/MapView")),
  },
  {
    id: "paths",
    group: "Supply chain",
    label: "Paths",
    View: lazy(() => import("../analysis/PathsView")),
  },
  {
    id: "downstream",
    group: "Supply chain",
    label: "Downstream",
    View: lazy(() => import("../analysis/downstream/DownstreamView")),
  },
  {
    id: "allocation",
    group: "Modelling",
    label: "Allocation",
    View: lazy(() => import("../scenario/allocation/AllocationView")),
  },
  {
    id: "cutoff",
    group: "Modelling",
    label: "Cut-off",
    View: lazy(() => import("../analysis/CutOffView")),
  },
];
