import { JobPanel } from "./JobPanel";

const TITLES = {
  RUNNING: "Importing",
  DONE: "Import report",
  FAILED: "The import failed",
  CANCELLED: "The import was cancelled",
};

export function ImportJob({ id, onClose }: { id: string; onClose: () => void }) {
  return <JobPanel id={id} titles={TITLES} onClose={onClose} />;
}
