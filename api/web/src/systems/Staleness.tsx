import { Remake } from "../curation/averages/Remake";
import { graphql } from "../generated";
import type { NamedProcessFragment } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { ProcessLink } from "../process/ProcessLink";
import { useMayWrite } from "../session/access";
import { MutationButton } from "../ui/form";
import { isAverage, type Model } from "./outline";
import { useWrite } from "./queries";

const RefreshRollUp = graphql(`
  mutation RefreshRollUp($database: String!, $process: String) {
    refreshRollUps(database: $database, process: $process) { key }
  }
`);

const StaleProcess = graphql(`
  query StaleProcess($database: String!, $process: String!) {
    database(name: $database) { process(id: $process) { ...ModelOutline } }
  }
`);

interface Props {
  process: Model;
  caveats: readonly { kind: string; process: NamedProcessFragment }[];
}

/** Says so if the process is a stale roll-up or average, or draws on one. */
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
            <strong>This {isAverage(process) ? "average" : "roll-up"} is stale:</strong>{" "}
            {process.staleBecause}. Its figures are those of{" "}
            {isAverage(process) ? "its members as they were" : "the chain as it was"}.
          </p>
          <Renewal process={process} />
        </>
      )}
      {upstream.size > 0 && (
        <strong>This result is out of date. It draws on a stale roll-up or average.</strong>
      )}
      {[...upstream].map(([id, own]) => (
        <div key={id} className="toolbar">
          <ProcessLink process={own} />
          <UpstreamRenewal database={own.database} process={own.key} />
        </div>
      ))}
    </div>
  );
}

function Renewal({ process }: { process: Model }) {
  const Action = isAverage(process) ? Remake : Refresh;
  return <Action database={process.database} process={process.key} />;
}

function UpstreamRenewal(named: { database: string; process: string }) {
  const found = useGraphql(StaleProcess, named).data?.database?.process;
  return found && <Renewal process={found} />;
}

/** With no process, it refreshes every stale one, those within others first. */
export function Refresh({ database, process }: { database: string; process: string | null }) {
  const write = useWrite(RefreshRollUp);
  if (!useMayWrite(database)) return null;
  return (
    <MutationButton mutation={write} variables={{ database, process }} pending="Refreshing…">
      {process ? "Refresh the roll-up" : "Refresh the stale roll-ups"}
    </MutationButton>
  );
}
