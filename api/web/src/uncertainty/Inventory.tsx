import { Link } from "react-router";
import { inventoryKey } from "../entities/flowKey";
import { flowPath } from "../routes/paths";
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

export function Inventory({ database, flows, about, isDone }: Props) {
  return (
    <DataTable
      id="inventory-ranges"
      title="Ranges of the inventory"
      note={ERRORS_NOTE}
      columns={[
        {
          title: "Flow",
          value: (row) => row.name,
          cell: (row) => <Link to={flowPath(database, inventoryKey(row))}>{row.name}</Link>,
        },
        {
          title: "Compartment",
          value: (row) => row.compartment,
          cell: (row) => <span className="muted">{row.compartment.replaceAll("/", " / ")}</span>,
        },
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
