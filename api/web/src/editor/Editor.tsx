import { GraphiQL } from "graphiql";
import "graphiql/style.css";
import { send } from "../graphql/client";
import { useTitle } from "../shell/title";
import "./editor.css";

const EXAMPLES = import.meta.glob<string>("./examples/*.graphql", {
  query: "?raw",
  import: "default",
  eager: true,
});
const TABS = Object.values(EXAMPLES).map((query) => ({ query }));

async function fetcher(request: object) {
  const headers = { "Content-Type": "application/json" };
  return (
    await send("/graphql", { method: "POST", headers, body: JSON.stringify(request) })
  ).json();
}

export default function Editor() {
  useTitle("GraphQL");
  return (
    <main className="editor">
      <h1 className="visually-hidden">GraphQL editor</h1>
      <GraphiQL fetcher={fetcher} defaultTabs={TABS} isHeadersEditorEnabled={false}>
        <GraphiQL.Logo>
          <a href="/">Cradlegraph</a>
        </GraphiQL.Logo>
      </GraphiQL>
    </main>
  );
}
