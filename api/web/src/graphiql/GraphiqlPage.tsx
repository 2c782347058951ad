import { GraphiQL } from "graphiql";
import { postJson } from "../graphql/client";
import { useTitle } from "../layout/PageHeader";
import "graphiql/style.css";
import "./graphiql.css";

const EXAMPLES = import.meta.glob<string>("./examples/*.graphql", {
  query: "?raw",
  import: "default",
  eager: true,
});
const TABS = Object.values(EXAMPLES).map((query) => ({ query }));

async function fetcher(request: { query: string; operationName?: string | null }) {
  // Just after a change of tab, GraphiQL still names the operation of the tab before.
  const stale = !new RegExp(`(query|mutation)\\s+${request.operationName}\\b`).test(request.query);
  const operationName = stale ? null : request.operationName;
  const response = await postJson("/graphql", { ...request, operationName });
  return response.json();
}

export default function GraphiqlPage() {
  useTitle("GraphQL");
  return (
    <main className="graphiql-page">
      <h1 className="visually-hidden">GraphQL editor</h1>
      <GraphiQL
        fetcher={fetcher}
        defaultTabs={TABS}
        isHeadersEditorEnabled={false}
        showPersistHeadersSettings={false}
      >
        <GraphiQL.Logo>
          <a href="/">Cradlegraph</a>
        </GraphiQL.Logo>
      </GraphiQL>
    </main>
  );
}
