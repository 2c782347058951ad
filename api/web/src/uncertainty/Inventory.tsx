import { COMPARTMENT, flowColumn } from "../process/results/columns";
import { type Column, DataTable } from "../ui/DataTable";
import { inWords } from "../ui/words";
import { ERRORS_NOTE, ESTIMATES } from "./columns";
import type { Ranges } from "./useRun";

interface Props {
  database: string;
  flows: Ranges["inventory"];
  about: readonly Column<unknown>[];
  isDone: boolean;
}

export function InventoryRanges({ database, flows, about, isDone }: Props) {
  return (
    <DataTable
      id="inventory-ranges"
      title="Ranges of the inventory"
      note={ERRORS_NOTE}
      columns={[
        flowColumn(database),
        COMPARTMENT,
        ...ESTIMATES,
        { title: "Direction", value: (row) => inWords(row.direction) },
        { title: "Flow id", value: (row) => row.flowId, csvOnly: true },
        ...about,
      ]}
      rows={flows}
      empty={isDone ? "No elementary flow has a range." : "These come when a run has finished."}
    />
  );
}
