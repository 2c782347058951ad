import { Link } from "react-router";
import type { NamedProcessFragment, WholeResultFragment } from "../../generated/graphql";
import { inventoryKey } from "../../records/flowKey";
import { flowPath } from "../../routes/paths";
import type { Column } from "../../ui";
import { AMOUNT_COLUMNS } from "../../ui";
import { ProcessLink, processLabel } from "../ProcessLink";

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

export function flowColumn(
  database: string,
): Column<{ flowId: string; name: string; unit: string }> {
  return {
    title: "Flow",
    value: (row) => row.name,
    cell: (row) => <Link to={flowPath(database, inventoryKey(row))}>{row.name}</Link>,
  };
}

export const COMPARTMENT: Column<{ compartment: string }> = {
  title: "Compartment",
  value: (row) => row.compartment,
  cell: (row) => <span className="muted">{row.compartment.replaceAll("/", " / ")}</span>,
};

export function inventoryColumns(
  database: string,
): Column<WholeResultFragment["inventory"][number]>[] {
  return [
    flowColumn(database),
    ...AMOUNT_COLUMNS,
    { title: "Direction", value: (row) => (row.direction === "INPUT" ? "Input" : "Output") },
    COMPARTMENT,
    { title: "Flow id", value: (row) => row.flowId, csvOnly: true },
  ];
}

/** A column of process keys, each shown as a link if it is one of the members. */
export function memberColumn<Field extends string>(
  title: string,
  field: Field,
  members: ReadonlyMap<string, NamedProcessFragment>,
): Column<Record<Field, string>> {
  return {
    title,
    value: (row) => {
      const member = members.get(row[field]);
      return member ? processLabel(member) : row[field];
    },
    cell: (row) => {
      const member = members.get(row[field]);
      return member ? <ProcessLink process={member} /> : row[field];
    },
  };
}
