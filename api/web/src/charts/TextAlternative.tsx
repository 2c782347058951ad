// biome-ignore-all lint/suspicious/noArrayIndexKey: cells have no identity but their place

import { useState } from "react";
import { Figure } from "../ui/Figure";
import type { ChartTable } from "./caption";
import { ScrollRegion } from "./Scroller";

/** A chart's text alternative: the same figures as its CSV. */
export function TextAlternative({ title, table }: { title: string; table: ChartTable }) {
  const [isOpen, setOpen] = useState(false);
  const classes = table.header.map((_, column) =>
    table.rows.some((row) => typeof row[column] === "number") ? "number" : undefined,
  );
  return (
    <details className="chart-data" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Show as a table</summary>
      {isOpen && (
        <ScrollRegion label={`${title}, as a table`}>
          <table>
            <thead>
              <tr>
                {table.header.map((name, column) => (
                  <th key={column} scope="col" className={classes[column]}>
                    {name}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {table.rows.map((row, index) => (
                <tr key={index}>
                  {row.map((cell, column) => (
                    <td key={column} className={classes[column]}>
                      {typeof cell === "number" ? <Figure value={cell} /> : String(cell ?? "")}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </ScrollRegion>
      )}
    </details>
  );
}
