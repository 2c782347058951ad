import { Link, useSearchParams } from "react-router";
import type { NamedProcessFragment } from "../generated/graphql";
import { processPath } from "../routes/paths";

/** Returns a `processPath` that keeps the page's scenario for links within its database. */
export function useProcessPath(): (database: string, key: string) => string {
  const [parameters] = useSearchParams();
  const scenarioParameters = [...parameters].filter(
    ([name]) => name === "scenario" || name === "choices",
  );
  const scenario = scenarioParameters.length ? `&${new URLSearchParams(scenarioParameters)}` : "";
  return (database, key) =>
    processPath(database, key) + (database === parameters.get("database") ? scenario : "");
}

export function ProcessLink({ process }: { process: NamedProcessFragment }) {
  const pathTo = useProcessPath();
  return (
    <>
      <Link to={pathTo(process.database, process.key)}>{process.name}</Link>{" "}
      {process.location && <span className="badge">{process.location}</span>}
    </>
  );
}

export function processLabel({ name, location }: NamedProcessFragment): string {
  return location ? `${name} [${location}]` : name;
}
