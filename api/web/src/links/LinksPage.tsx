import { useState } from "react";
import { graphql } from "../generated";
import type { LinkState, LinkToMendFragment } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { ProcessLink, processLabel } from "../process/ProcessLink";
import { AMOUNT } from "../process/results/columns";
import { useMayWrite } from "../session/access";
import { Found } from "../shell/NotFound";
import { PageHeader } from "../shell/PageHeader";
import { type Column, DataTable } from "../ui/DataTable";
import { Help } from "../ui/Help";
import { formatCount } from "../ui/numbers";
import { Pager } from "../ui/Pager";
import { useUrlChange, useUrlState } from "../ui/urlState";
import { BackgroundsButton } from "./Backgrounds";
import { PinDialog, UnpinDialog } from "./PinDialog";

graphql(`
  fragment LinkToMend on ListedLink {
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
        totalCount pageInfo { hasNextPage endCursor } nodes { ...LinkToMend }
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

const COLUMNS: Column<LinkToMendFragment>[] = [
  { title: "Flow", value: (row) => row.flow },
  ...AMOUNT,
  {
    title: "Process",
    value: (row) => processLabel(row.process),
    cell: (row) => <ProcessLink process={row.process} />,
  },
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
  const [asked] = useUrlState("state", "");
  const [after] = useUrlState("after", "");
  const change = useUrlChange();
  const state = STATE_NAMES.find((name) => name.toLowerCase() === asked) ?? null;
  const query = useGraphql(DatabaseLinks, { database, state, after: after || null });
  const mayWrite = useMayWrite(database);
  const [pinning, setPinning] = useState<LinkToMendFragment>();
  const [unpinning, setUnpinning] = useState<LinkToMendFragment>();
  const action = (row: LinkToMendFragment) => (
    <span className="toolbar row-actions">
      <button
        type="button"
        className="link"
        aria-label={`Choose provider of ${row.flow}`}
        onClick={() => setPinning(row)}
      >
        Choose provider
      </button>
      {row.state === "PINNED" && (
        <button
          type="button"
          className="link"
          aria-label={`Unpin ${row.flow}`}
          onClick={() => setUnpinning(row)}
        >
          Unpin
        </button>
      )}
    </span>
  );
  return (
    <Found query={query} pick={(data) => data.database}>
      {({ backgrounds, links }) => (
        <>
          <PageHeader
            database={database}
            kind="Links"
            name="Links to check"
            actions={mayWrite && <BackgroundsButton database={database} now={backgrounds} />}
          >
            <span>
              <Help term="background">Backgrounds</Help>: {backgrounds.join(", then ") || "none"}
            </span>
          </PageHeader>
          <div className="tabs">
            {[null, ...STATE_NAMES].map((name) => (
              <button
                key={name}
                type="button"
                aria-pressed={name === state}
                onClick={() => change({ state: name?.toLowerCase() ?? null, after: null })}
              >
                {name ? STATES[name] : "All"}
              </button>
            ))}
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
    </Found>
  );
}
