import { graphql } from "../generated";
import type { NamedProcessFragment } from "../generated/graphql";
import { ProcessLink } from "../process/ProcessLink";
import { useMayWrite } from "../session/access";
import { Failure } from "../ui";
import type { Model } from "./outline";
import { useWrite } from "./queries";

const RefreshRollUp = graphql(`
  mutation RefreshRollUp($database: String!, $process: String) {
    refreshRollUps(database: $database, process: $process) { key }
  }
`);

interface Props {
  process: Model;
  caveats: readonly { kind: string; process: NamedProcessFragment }[];
}

/** Says so if the process is a stale roll-up, or draws on one. */
export function Staleness({ process, caveats }: Props) {
  const stale = caveats.filter(({ kind }) => kind === "STALE").map((caveat) => caveat.process);
  const upstream = new Map(stale.map((own) => [`${own.database} ${own.key}`, own]));
  upstream.delete(`${process.database} ${process.key}`);
  if (!process.staleBecause && upstream.size === 0) return null;
  return (
    <div className="notice error" role="alert">
      {process.staleBecause && (
        <>
          <p>
            <strong>This roll-up is stale:</strong> {process.staleBecause}. Its figures are those of
            the chain as it was.
          </p>
          <Refresh database={process.database} process={process.key} />
        </>
      )}
      {upstream.size > 0 && (
        <strong>This result is out of date. It draws on a stale roll-up.</strong>
      )}
      {[...upstream].map(([id, own]) => (
        <div key={id} className="toolbar">
          <ProcessLink process={own} />
          <Refresh database={own.database} process={own.key} />
        </div>
      ))}
    </div>
  );
}

/** With no process, it refreshes every stale one, those within others first. */
export function Refresh({ database, process }: { database: string; process: string | null }) {
  const write = useWrite(RefreshRollUp);
  if (!useMayWrite(database)) return null;
  const label = process ? "Refresh the roll-up" : "Refresh the stale roll-ups";
  return (
    <>
      <button
        type="button"
        disabled={write.isPending}
        onClick={() => write.mutate({ database, process })}
      >
        {write.isPending ? "Refreshing…" : label}
      </button>
      {write.error && <Failure message={write.error.message} />}
    </>
  );
}
