import { Link } from "react-router";
import type { NamedProcessFragment } from "../generated/graphql";
import { processPath } from "../routes/paths";

export function ProcessLink({ process }: { process: NamedProcessFragment }) {
  return (
    <>
      <Link to={processPath(process.database, process.key)}>{process.name}</Link>{" "}
      {process.location && <span className="badge">{process.location}</span>}
    </>
  );
}

export function processLabel({ name, location }: NamedProcessFragment): string {
  return location ? `${name} [${location}]` : name;
}
