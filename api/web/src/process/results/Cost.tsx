import type { WholeResultFragment } from "../../generated/graphql";
import { counted, formatCount } from "../../lib/format";
import { figureColumn } from "../../ui/columns";
import { DataTable } from "../../ui/DataTable";
import { Help } from "../../ui/Help";
import { provenanceColumns } from "./useResult";

const NAMED = 8;
const TOTAL = "Total cost";

export function Cost({ result }: { result: WholeResultFragment }) {
  if (!result.cost) return null;
  const { costs, stages, revenue, unpriced } = result.cost;
  const rows = [
    ...stages.flatMap(({ stage, costs }) => costs.map((money) => ({ part: stage, ...money }))),
    ...costs.map((money) => ({ part: TOTAL, ...money })),
    ...(revenue ? [{ part: "Revenue, which is not deducted", ...revenue }] : []),
  ];
  const more = unpriced.length - NAMED;
  return (
    <DataTable
      id="cost"
      title={<Help term="life-cycle cost">Life-cycle cost</Help>}
      note={
        unpriced.length > 0 && (
          <>
            <span className="badge warning">Incomplete</span> No price, and so counted as free, for{" "}
            {counted(unpriced.length, "flow")}: {unpriced.slice(0, NAMED).join("; ")}
            {more > 0 && `, and ${formatCount(more)} more that the CSV names`}.
          </>
        )
      }
      rows={rows}
      empty="Nothing that it buys has a price."
      columns={[
        {
          title: "Part",
          value: (row) => row.part,
          cell: ({ part }) => (part === TOTAL ? <strong>{part}</strong> : part),
        },
        figureColumn<(typeof rows)[number]>("Amount", (row) => row.amount),
        { title: "Currency", value: (row) => row.currency },
        { title: "Unpriced", value: () => unpriced.join("; "), csvOnly: true },
        ...provenanceColumns(result),
      ]}
    />
  );
}
