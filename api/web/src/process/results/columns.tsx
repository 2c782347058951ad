import { Link } from "react-router";
import { inventoryKey } from "../../entities/flowKey";
import type { NamedProcessFragment, WholeResultFragment } from "../../generated/graphql";
import { flowPath } from "../../routes/paths";
import type { Column } from "../../ui/DataTable";
import { Figure } from "../../ui/Figure";
import { ProcessLink, processLabel } from "../ProcessLink";

export const AMOUNT: Column<{ amount: number | null; unit: string }>[] = [
  {
    title: "Amount",
    numeric: true,
    value: (row) => row.amount,
    cell: (row) => <Figure value={row.amount} />,
  },
  {
    title: "Unit",
    value: (row) => row.unit,
    cell: (row) => <span className="unit figure">{row.unit}</span>,
  },
];

export function processColumn<Field extends string>(
  title: string,
  field: Field,
): Column<Record<Field, NamedProcessFragment>> {
  return {
    title,
    value: (row) => processLabel(row[field]),
    cell: (row) => <ProcessLink process={row[field]} />,
  };
}

export function inventoryColumns(
  database: string,
): Column<WholeResultFragment["inventory"][number]>[] {
  return [
    {
      title: "Flow",
      value: (row) => row.name,
      cell: (row) => <Link to={flowPath(database, inventoryKey(row))}>{row.name}</Link>,
    },
    ...AMOUNT,
    { title: "Direction", value: (row) => (row.direction === "INPUT" ? "Input" : "Output") },
    {
      title: "Compartment",
      value: (row) => row.compartment,
      cell: (row) => <span className="muted">{row.compartment.replaceAll("/", " / ")}</span>,
    },
    { title: "Flow id", value: (row) => row.flowId, csvOnly: true },
  ];
}

export function figureColumn<Row>(title: string, value: (row: Row) => number | null): Column<Row> {
  return { title, numeric: true, value, cell: (row) => <Figure value={value(row)} /> };
}
