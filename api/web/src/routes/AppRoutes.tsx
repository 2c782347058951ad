import { Route, Routes } from "react-router";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { Status } from "../ui";

const Names = graphql(`
  query Names($d: [DemandInput!]!, $m: MeasureInput, $a: AllocationMethod!) { databases { name } compare(demands: $d, measure: $m) { demands { total } } database { process(id: "") { result(allocation: $a) { unit } } } }
`);

function Home() {
  const query = useGraphql(Names, { d: [], a: "DEFAULT" });
  return (
    <Status query={query}>{(data) => data.databases.map(({ name }) => name).join(", ")}</Status>
  );
}

export function AppRoutes() {
  return (
    <Routes>
      <Route index element={<Home />} />
    </Routes>
  );
}
