import type { ReactNode } from "react";
import { useDebouncedInput } from "../lib/debounce";
import { type Cell, downloadCsv } from "../lib/download";
import { formatCount } from "../lib/format";
import { compareCells, matchesFilter } from "../lib/lists";
import { useUrlState } from "../lib/urlState";
import { Button } from "./buttons";
import { FilterInput } from "./form";
import { ShowMore } from "./Pager";
import { Empty } from "./Status";

export interface Column<Row> {
  title: string;
  /** What is filtered, sorted and written to CSV. */
  value: (row: Row) => Cell;
  cell?: (row: Row) => ReactNode;
  numeric?: boolean;
  csvOnly?: boolean;
}

interface Props<Row> {
  /** Begins the names of its parameters in the URL, and names its CSV file. */
  id: string;
  title: ReactNode;
  note?: ReactNode;
  columns: readonly Column<NoInfer<Row>>[];
  rows: readonly Row[];
  empty: string;
  /** What stands at the end of each row. */
  action?: (row: Row) => ReactNode;
}

const PAGE = 50;
const WORTH_FILTERING = 6;

/** A table to filter, sort and download. The CSV has every row that fits the filter. */
export function DataTable<Row>({ id, title, note, columns, rows, empty, action }: Props<Row>) {
  const [filter, setFilter] = useUrlState(`${id}.filter`, "");
  const [order, setOrder] = useUrlState(`${id}.sort`, "");
  const [limit, setLimit] = useUrlState(`${id}.rows`, PAGE);
  const [typed, setTyped] = useDebouncedInput(filter, setFilter);
  const visible = columns.filter((column) => !column.csvOnly);
  const isDescending = order.startsWith("-");
  const sorted = visible.find((column) => column.title === order.replace(/^-/, ""));
  const matching = rows
    .map((row, key) => ({ row, key }))
    .filter(
      ({ row }) =>
        !filter ||
        matchesFilter(
          visible.map((column) => column.value(row)),
          filter,
        ),
    );
  if (sorted) {
    matching.sort(
      (a, b) => compareCells(sorted.value(a.row), sorted.value(b.row)) * (isDescending ? -1 : 1),
    );
  }

  const download = () =>
    downloadCsv(
      id,
      columns.map((column) => column.title),
      matching.map(({ row }) => columns.map((column) => column.value(row))),
    );
  const sortBy = (column: Column<Row>) => {
    const fall = column === sorted ? !isDescending : column.numeric;
    setOrder(`${fall ? "-" : ""}${column.title}`);
  };

  return (
    <section className="card stack tight" aria-labelledby={`${id}-title`}>
      <div className="toolbar">
        <div className="grow">
          <h2 id={`${id}-title`}>{title}</h2>
        </div>
        <span className="muted small" role="status">
          {filter && `${formatCount(matching.length)} of ${formatCount(rows.length)}`}
        </span>
        {(rows.length >= WORTH_FILTERING || filter) && (
          <FilterInput
            label={`Filter ${id}`}
            placeholder={`Filter ${formatCount(rows.length)} rows`}
            value={typed}
            onChange={setTyped}
          />
        )}
        {matching.length > 0 && (
          <Button aria-label={`Download ${id} as CSV`} onClick={download}>
            CSV
          </Button>
        )}
      </div>
      {note && <p className="muted small">{note}</p>}
      {matching.length === 0 ? (
        <Empty>{rows.length ? "No row fits the filter." : empty}</Empty>
      ) : (
        <div className="scroll">
          <table className="data">
            <thead>
              <tr>
                {visible.map((column) => (
                  <th
                    key={column.title}
                    scope="col"
                    className={column.numeric ? "number" : undefined}
                    aria-sort={
                      column === sorted ? (isDescending ? "descending" : "ascending") : undefined
                    }
                  >
                    <Button className="sort" onClick={() => sortBy(column)}>
                      {column.title}
                    </Button>
                  </th>
                ))}
                {action && <td />}
              </tr>
            </thead>
            <tbody>
              {matching.slice(0, limit).map(({ row, key }) => (
                <tr key={key}>
                  {visible.map((column) => (
                    <td key={column.title} className={column.numeric ? "number" : undefined}>
                      {column.cell ? column.cell(row) : column.value(row)}
                    </td>
                  ))}
                  {action && <td className="number">{action(row)}</td>}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      <ShowMore left={matching.length - limit} onClick={() => setLimit(limit * 5)} />
    </section>
  );
}
