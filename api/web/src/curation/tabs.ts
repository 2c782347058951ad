import { type ComponentType, lazy } from "react";

interface CurationTab {
  id: string;
  label: string;
  View: ComponentType<{ database: string }>;
  /** Whether only the database's providers and validators are offered it. */
  forCurators?: boolean;
}

export const TABS: readonly CurationTab[] = [
  { id: "drafts", label: "Drafts", View: lazy(() => import("./Drafts")), forCurators: true },
  { id: "records", label: "Records", View: lazy(() => import("../entry/Records")) },
  { id: "checks", label: "Checks", View: lazy(() => import("./checks/DatabaseChecks")) },
  { id: "due", label: "Due for review", View: lazy(() => import("./quality/DueView")) },
  { id: "averages", label: "Averages", View: lazy(() => import("./averages/AveragesView")) },
  { id: "history", label: "History", View: lazy(() => import("./history/HistoryView")) },
  { id: "releases", label: "Releases", View: lazy(() => import("./releases/ReleasesView")) },
  { id: "feeds", label: "Feeds", View: lazy(() => import("./FeedsView")), forCurators: true },
  { id: "policy", label: "Policy", View: lazy(() => import("./PolicyView")) },
];
