import { useState } from "react";
import type { LinkState, ListedLinkFieldsFragment } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { RecordStatus } from "../layout/NotFound";
import { PageHeader } from "../layout/PageHeader";
import { formatCount } from "../lib/format";
import { useUrlChange, useUrlState } from "../lib/urlState";
import { ProcessLink, processLabel } from "../process/ProcessLink";
import { processColumn } from "../process/results/columns";
import { useMayWrite } from "../session/access";
import {
  AMOUNT_COLUMNS,
  type Column,
  DataTable,
  Help,
  LinkButton,
  Pager,
  ToggleButtons,
  useCursor,
} from "../ui";
import { BackgroundsButton } from "./Backgrounds";
import { PinDialog, UnpinDialog } from "./PinDialog";

graphql(`
  fragment ListedLinkFields on ListedLink {
    state exchange flowId flow amount unit candidates
    process { ...NamedProcess }
    provider { ...NamedProcess }
  }
`);

const DatabaseLinks = graphql(`
  query DatabaseLinks($database: String!, $state: LinkState, $after: String) {
    database(name: $database) {
      backgrounds
      links(state: $state, first: 500, after: $after) {
        totalCount pageInfo { hasNextPage endCursor } nodes { ...ListedLinkFields }
      }
    }
  }
`);

const STATES: Record<LinkState, string> = {
  CUT_OFF: "Cut off",
  AMBIGUOUS: "Ambiguous",
  PINNED: "Pinned",
};
const STATE_NAMES = Object.keys(STATES) as LinkState[];

const COLUMNS: Column<ListedLinkFieldsFragment>[] = [
  { title: "Flow", value: (row) => row.flow },
  ...AMOUNT_COLUMNS,
  processColumn("Process", "process"),
  {
    title: "State",
    value: (row) => STATES[row.state],
    cell: ({ state, candidates }) => (
      <span className={`badge figure ${state === "PINNED" ? "accent" : "warning"}`}>
        {STATES[state]}
        {state === "AMBIGUOUS" && `: 1 of ${formatCount(candidates)}`}
      </span>
    ),
  },
  {
    title: "Provider",
    value: (row) => row.provider && processLabel(row.provider),
    cell: (row) => row.provider && <ProcessLink process={row.provider} />,
  },
];

export default function LinksPage() {
  const [database] = useUrlState("database", "");
  const [stateParameter] = useUrlState("state", "");
  const after = useCursor();
  const change = useUrlChange();
  const state = STATE_NAMES.find((name) => name.toLowerCase() === stateParameter) ?? null;
  const query = useGraphql(DatabaseLinks, { database, state, after });
  const mayWrite = useMayWrite(database);
  const [pinning, setPinning] = useState<ListedLinkFieldsFragment>();
  const [unpinning, setUnpinning] = useState<ListedLinkFieldsFragment>();
  const action = (row: ListedLinkFieldsFragment) => (
    <span className="toolbar row-actions">
      <LinkButton aria-label={`Choose provider of ${row.flow}`} onClick={() => setPinning(row)}>
        Choose provider
      </LinkButton>
      {row.state === "PINNED" && (
        <LinkButton aria-label={`Unpin ${row.flow}`} onClick={() => setUnpinning(row)}>
          Unpin
        </LinkButton>
      )}
    </span>
  );
  return (
    <RecordStatus query={query} pick={(data) => data.database}>
      {({ backgrounds, links }) => (
        <>
          <PageHeader
            database={database}
            kind="Links"
            name="Links to check"
            actions={mayWrite && <BackgroundsButton database={database} current={backgrounds} />}
          >
            <span>
              <Help term="background">Backgrounds</Help>: {backgrounds.join(", then ") || "none"}
            </span>
          </PageHeader>
          <div className="tabs">
            <ToggleButtons
              value={state}
              options={[null, ...STATE_NAMES]}
              name={(option) => (option ? STATES[option] : "All")}
              onChange={(option) => change({ state: option?.toLowerCase() ?? null, after: null })}
            />
          </div>
          <section>
            <DataTable
              id="links"
              title={
                <>
                  Inputs and wastes <span className="badge">{formatCount(links.totalCount)}</span>
                </>
              }
              note={
                <>
                  A <Help term="cut-off" /> adds no burden, and an <Help term="ambiguous link" />{" "}
                  may add the wrong one. A <Help term="pin" /> settles either.{" "}
                  {links.totalCount > links.nodes.length &&
                    `The filter and the CSV cover the ${links.nodes.length} on this page.`}
                </>
              }
              rows={links.nodes}
              columns={COLUMNS}
              empty={state ? "There is none." : "Every input and waste has one clear provider."}
              action={mayWrite ? action : undefined}
            />
            <Pager parameter="after" list={links} />
          </section>
          {pinning && <PinDialog link={pinning} onClose={() => setPinning(undefined)} />}
          {unpinning && <UnpinDialog link={unpinning} onClose={() => setUnpinning(undefined)} />}
        </>
      )}
    </RecordStatus>
  );
}
