import { lazy, Suspense } from "react";
import { Link } from "react-router";
import { useDemand, useTabPath } from "../../demand/demand";
import { resultQuery } from "../../demand/queries";
import { graphql } from "../../generated";
import type { WholeResultFragment } from "../../generated/graphql";
import { useGraphql } from "../../graphql/client";
import { useUrlState } from "../../lib/urlState";
import { inventoryKey } from "../../records/flowKey";
import { AMOUNT_COLUMNS, figureColumn, UNIT } from "../../ui/columns";
import { DataTable } from "../../ui/DataTable";
import { Help } from "../../ui/Help";
import { Loading, Status } from "../../ui/Status";
import { ToggleButtons } from "../../ui/selects";
import { Cost } from "./Cost";
import { inventoryColumns, processColumn } from "./columns";
import { provenanceColumns, useResult } from "./useResult";
import { Weighted } from "./Weighted";

const Stages = lazy(() => import("./Stages"));

const ProcessProducts = resultQuery(
  graphql(`
    fragment ProcessProducts on Result {
      products { amount unit product { name } process { ...NamedProcess } }
    }
  `),
);

type Props = { result: WholeResultFragment };

export function Results() {
  const query = useResult();
  const [table, setTable] = useUrlState("table", "inventory");
  const result = query.data?.database?.process?.result;
  const showsProducts = table === "products";
  return (
    <Status query={query}>
      {() =>
        result && (
          <>
            <Scores result={result} />
            {result.stages.length > 0 && result.scores.length > 0 && (
              <Suspense fallback={<Loading />}>
                <Stages result={result} />
              </Suspense>
            )}
            <Weighted result={result} />
            <Cost result={result} />
            <div className="toolbar">
              <ToggleButtons
                value={showsProducts ? "products" : "inventory"}
                options={["inventory", "products"]}
                name={(option) => (option === "products" ? "Products" : "Elementary flows")}
                onChange={setTable}
              />
            </div>
            {showsProducts ? <Products result={result} /> : <Inventory result={result} />}
          </>
        )
      }
    </Status>
  );
}

function Trace({ name, measure }: { name: string; measure: Record<string, string> }) {
  const to = useTabPath()("tree", { flow: "", category: "", method: "", ...measure });
  return (
    <Link to={to} className="figure" aria-label={`Trace ${name} upstream`}>
      Trace
    </Link>
  );
}

function Scores({ result }: Props) {
  return (
    <DataTable
      id="scores"
      title={<Help term="score">Scores</Help>}
      rows={result.scores}
      empty="No impact method applies to this database. Import one to get scores."
      action={({ category, method }) => <Trace name={category} measure={{ category, method }} />}
      columns={[
        { title: "Category", value: (row) => row.category },
        figureColumn<{ score: number }>("Score", (row) => row.score),
        UNIT,
        { title: "Method", value: (row) => row.method },
        ...provenanceColumns(result),
        { title: "Warnings", value: () => result.warnings.join(" "), csvOnly: true },
      ]}
    />
  );
}

function Inventory({ result }: Props) {
  return (
    <DataTable
      id="inventory"
      title={<Help term="inventory">Cumulative inventory</Help>}
      rows={result.inventory}
      empty="The supply chain has no elementary flows."
      action={(row) => <Trace name={row.name} measure={{ flow: inventoryKey(row) }} />}
      columns={[
        ...inventoryColumns(result.process.database),
        {
          title: "Scored",
          value: (row) => (row.isCharacterised ? "Yes" : "No factor"),
          cell: (row) =>
            row.isCharacterised ? "Yes" : <span className="muted figure">No factor</span>,
        },
        ...provenanceColumns(result),
      ]}
    />
  );
}

function Products({ result }: Props) {
  const { measure: _, ...demand } = useDemand();
  const query = useGraphql(ProcessProducts, demand);
  return (
    <Status query={query}>
      {(data) => (
        <DataTable
          id="products"
          title="Products of the supply chain"
          note="All that is made or treated for the demand, itself included. A negative amount is avoided."
          rows={data.database?.process?.result?.products ?? []}
          empty="Nothing is made for this demand."
          columns={[
            { title: "Product", value: (row) => row.product.name },
            ...AMOUNT_COLUMNS,
            processColumn("Process", "process"),
            ...provenanceColumns(result),
          ]}
        />
      )}
    </Status>
  );
}
