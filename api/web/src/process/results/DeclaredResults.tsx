import { useProcessQuery } from "../../demand/queries";
import { graphql } from "../../graphql/client";
import { type Column, DataTable, Figure, Help, Status } from "../../ui";
import { byModule, type DeclaredRow } from "./modules";

const ProcessDeclarations = graphql(`
  query ProcessDeclarations($database: String!, $process: String!) {
    database(name: $database) {
      process(id: $process) {
        declaredResults { indicator indicatorId unit module scenario amount }
        exchanges(roles: [REFERENCE]) { amount unit flow { name } }
      }
    }
  }
`);

export function DeclaredResults() {
  const query = useProcessQuery(ProcessDeclarations);
  const details = query.data;
  const { modules, rows } = byModule(details?.declaredResults ?? []);
  const reference = details?.exchanges[0];
  const basis =
    reference?.amount == null
      ? "the dataset's reference flow"
      : `${reference.amount} ${reference.unit} of ${reference.flow.name}`;
  const columns = modules.map(
    (module): Column<DeclaredRow> => ({
      title: module,
      numeric: true,
      value: (row) => row.amounts.get(module),
      cell: ({ amounts }) =>
        amounts.get(module) == null ? (
          <abbr className="muted" title="Not declared">
            ND
          </abbr>
        ) : (
          <Figure value={amounts.get(module)} />
        ),
    }),
  );
  return (
    <Status query={query}>
      {() => (
        <DataTable
          id="declared"
          title={<Help term="declared results">Declared results</Help>}
          note={`For ${basis}. Modules and scenarios overlap or exclude each other, so do not simply add them up. ND: not declared.`}
          rows={rows}
          empty="This dataset declares no results."
          columns={[
            { title: "Indicator", value: (row) => row.indicator },
            { title: "Unit", value: (row) => row.unit },
            ...columns,
            { title: "For", value: () => basis, csvOnly: true },
          ]}
        />
      )}
    </Status>
  );
}
