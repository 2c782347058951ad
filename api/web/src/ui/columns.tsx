import type { Cell } from "../lib/download";
import type { Column } from "./DataTable";
import { Figure } from "./Figure";

export function figureColumn<Row>(title: string, value: (row: Row) => number | null): Column<Row> {
  return { title, numeric: true, value, cell: (row) => <Figure value={value(row)} /> };
}

export const UNIT: Column<{ unit: string }> = {
  title: "Unit",
  value: (row) => row.unit,
  cell: (row) => <span className="unit figure">{row.unit}</span>,
};

export const AMOUNT_COLUMNS: Column<{ amount: number | null; unit: string }>[] = [
  figureColumn("Amount", (row) => row.amount),
  UNIT,
];

/** Columns that only the CSV file has, with the same value in every row. */
export const constantColumns = (cells: Record<string, Cell>): Column<unknown>[] =>
  Object.entries(cells).map(([title, value]) => ({ title, value: () => value, csvOnly: true }));
