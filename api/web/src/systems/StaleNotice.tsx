import { RefreshAverageButton } from "../curation/averages/RefreshAverageButton";
import type { NamedProcessFragment } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { useResetMutation } from "../graphql/mutations";
import { ProcessLink } from "../process/ProcessLink";
import { useMayWrite } from "../session/access";
import { MutationButton } from "../ui";
import { isAverage, type ProcessSummary } from "./processSummary";

const RefreshRollUp = graphql(`
  mutation RefreshRollUp($database: String!, $process: String) {
    refreshRollUps(database: $database, process: $process) { key }
  }
`);

const StaleProcess = graphql(`
  query StaleProcess($database: String!, $process: String!) {
    database(name: $database) { process(id: $process) { ...ProcessSummary } }
  }
`);

interface Props {
  process: ProcessSummary;
  caveats: readonly { kind: string; process: NamedProcessFragment }[];
}

/** Warns if the process is a stale roll-up or average, or draws on one. */
export function StaleNotice({ process, caveats }: Props) {
  const stale = caveats.filter(({ kind }) => kind === "STALE").map((caveat) => caveat.process);
  const upstream = new Map(
    stale.map((reference) => [`${reference.database} ${reference.key}`, reference]),
  );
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
          <RefreshButton process={process} />
        </>
      )}
      {upstream.size > 0 && (
        <strong>This result is out of date. It draws on a stale roll-up or average.</strong>
      )}
      {[...upstream].map(([id, reference]) => (
        <div key={id} className="toolbar">
          <ProcessLink process={reference} />
          <UpstreamRefreshButton database={reference.database} process={reference.key} />
        </div>
      ))}
    </div>
  );
}

function RefreshButton({ process }: { process: ProcessSummary }) {
  const Action = isAverage(process) ? RefreshAverageButton : RefreshRollUpButton;
  return <Action database={process.database} process={process.key} />;
}

function UpstreamRefreshButton(variables: { database: string; process: string }) {
  const details = useGraphql(StaleProcess, variables).data?.database?.process;
  return details && <RefreshButton process={details} />;
}

/** Refreshes a roll-up or, with no process, every stale one, the innermost first. */
export function RefreshRollUpButton(props: { database: string; process: string | null }) {
  const { database, process } = props;
  const mutation = useResetMutation(RefreshRollUp);
  if (!useMayWrite(database)) return null;
  return (
    <MutationButton mutation={mutation} variables={{ database, process }} pending="Refreshing…">
      {process ? "Refresh the roll-up" : "Refresh the stale roll-ups"}
    </MutationButton>
  );
}
