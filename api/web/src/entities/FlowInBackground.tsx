import { useQuery } from "@tanstack/react-query";
import { Navigate } from "react-router";
import { graphql } from "../generated";
import { RequestError, request } from "../graphql/client";
import { flowPath } from "../routes/paths";
import { NotFound } from "../shell/NotFound";
import { Status } from "../ui/Status";

const Backgrounds = graphql(`
  query Backgrounds { databases { name backgrounds } }
`);

const FlowKey = graphql(`
  query FlowKey($database: String!, $id: String!) {
    database(name: $database) { flow(id: $id) { key } }
  }
`);

async function findDatabaseOfFlow(start: string, id: string): Promise<string | null> {
  const { databases } = await request(Backgrounds, {});
  const withBackgrounds = new Set([start]);
  for (const database of withBackgrounds) {
    for (const next of databases.find(({ name }) => name === database)?.backgrounds ?? [])
      withBackgrounds.add(next);
    if (database === start) continue;
    try {
      await request(FlowKey, { database, id });
      return database;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      if (error.code === "AMBIGUOUS") return database;
      if (error.code !== "NOT_FOUND") throw error;
    }
  }
  return null;
}

/** An inventory lists the flows of a database's backgrounds too, without saying whose they are. */
export function RedirectToBackgroundFlow({
  database,
  id,
  message,
}: {
  database: string;
  id: string;
  message: string;
}) {
  const query = useQuery<string | null, RequestError>({
    queryKey: ["flow holder", database, id],
    queryFn: () => findDatabaseOfFlow(database, id),
  });
  return (
    <Status query={query}>
      {(holder) =>
        holder ? <Navigate replace to={flowPath(holder, id)} /> : <NotFound message={message} />
      }
    </Status>
  );
}
