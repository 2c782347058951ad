import { Link } from "react-router";
import type { ImportReportFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { useGraphqlMutation } from "../graphql/mutations";
import { Moves } from "../links/Moves";
import { historyPath } from "../routes/paths";
import { Button, ErrorMessage } from "../ui";

const ReplaceProcess = graphql(`
  mutation ReplaceProcess($database: String!, $id: String!, $successor: String!) {
    replaceProcess(database: $database, id: $id, successor: $successor) {
      moves { ...ShownMoves }
    }
  }
`);

const SHOWN = 20; // The report's problems list them all.

type Twin = ImportReportFieldsFragment["twins"][number];

/** Offers to replace each twin, and leads to each version that an import overwrote. */
export function Displaced({ report }: { report: ImportReportFieldsFragment }) {
  const { database, twins, overwritten } = report;
  return (
    <>
      {twins.map((twin) => (
        <TwinOffer key={twin.stored.key} database={database} {...twin} />
      ))}
      {overwritten.slice(0, SHOWN).map(({ kind, key, name, revision }) => (
        <p key={`${kind} ${key}`} className="notice warning">
          <span>
            “{name}” lost {kind === "PROCESS" ? "an edit that was made by hand" : "factors"}.{" "}
            <Link to={historyPath(database, { kind, record: key })}>
              Compare, or restore revision {revision}
            </Link>
          </span>
        </p>
      ))}
    </>
  );
}

const label = ({ name, location }: Twin["stored"]) => `“${name}”${location && ` (${location})`}`;

function TwinOffer({ database, stored, imported }: Twin & { database: string }) {
  const replacing = useGraphqlMutation(ReplaceProcess);
  if (replacing.isSuccess)
    return (
      <>
        <p className="notice" role="status">
          {label(imported)} has replaced {label(stored)}, and has its customers and pins.
        </p>
        <Moves moves={replacing.data.replaceProcess.moves} />
      </>
    );
  return (
    <>
      <div className="notice warning">
        <p className="grow">
          {label(imported)} is new, and resembles {label(stored)}. If they are the same process,
          replace the old one, and its customers and pins follow.
        </p>
        <Button
          aria-label={`Replace the old one: ${label(stored)}`}
          disabled={replacing.isPending}
          onClick={() => replacing.mutate({ database, id: stored.key, successor: imported.key })}
        >
          Replace the old one
        </Button>
      </div>
      {replacing.error && <ErrorMessage message={replacing.error.message} />}
    </>
  );
}
