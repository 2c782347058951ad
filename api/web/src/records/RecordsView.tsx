import { Link } from "react-router";
import type { CuratedRecordsQuery, RecordKind } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { useDebouncedInput } from "../lib/debounce";
import { inWords, joined } from "../lib/format";
import { useUrlChange, useUrlState } from "../lib/urlState";
import { editPath, historyPath, recordPath } from "../routes/paths";
import { useMayWrite } from "../session/access";
import { Empty, FilterInput, Pager, Status, ToggleButtons, useCursor } from "../ui";
import { KIND_PLURALS, RECORD_KINDS, useRecordKind } from "./kinds";
import { RecordActions } from "./RecordActions";

const CuratedRecords = graphql(`
  query CuratedRecords(
    $database: String!, $text: String!, $after: String,
    $FLOW: Boolean!, $TECHNOLOGY: Boolean!, $SOURCE: Boolean!, $ACTOR: Boolean!
  ) {
    database(name: $database) {
      flows(nameContains: $text, after: $after) @include(if: $FLOW) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { key name kind compartment referenceUnit cas }
      }
      technologies(nameContains: $text, after: $after) @include(if: $TECHNOLOGY) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { key name group developmentDate earlyAdoptionDate matureDate phaseOutDate }
      }
      sources(nameContains: $text, after: $after) @include(if: $SOURCE) {
        totalCount pageInfo { hasNextPage endCursor } nodes { key title citation authors year }
      }
      actors(nameContains: $text, after: $after) @include(if: $ACTOR) {
        totalCount pageInfo { hasNextPage endCursor } nodes { key name organisation country }
      }
    }
  }
`);

const SHARED_KINDS = RECORD_KINDS.filter((kind) => kind !== "PROCESS");

/** The name and the details of each record, from whichever list the query has. */
function listRows(data: NonNullable<CuratedRecordsQuery["database"]>) {
  const row = (
    kind: RecordKind,
    key: string,
    name: string,
    details: (string | number | null | undefined)[],
  ) => ({ kind, key, name: name || key, detail: joined(details) });
  const flows = data.flows?.nodes.map(({ key, name, kind, compartment, referenceUnit, cas }) =>
    row("FLOW", key, name, [inWords(kind), compartment.join(" / "), referenceUnit, cas]),
  );
  const technologies = data.technologies?.nodes.map(({ key, name, group, ...dates }) => {
    const phases = Object.entries(dates).map(
      ([phase, date]) => date && `${inWords(phase.replace(/Date$/, ""))} ${date}`,
    );
    return row("TECHNOLOGY", key, name, [group || "No group", ...phases]);
  });
  const sources = data.sources?.nodes.map(({ key, title, citation, authors, year }) =>
    row("SOURCE", key, title || citation, [authors[0], year]),
  );
  const actors = data.actors?.nodes.map(({ key, name, organisation, country }) =>
    row("ACTOR", key, name, [organisation, country]),
  );
  return flows ?? technologies ?? sources ?? actors ?? [];
}

/** Lists the records that processes share: flows, technologies, sources and actors. */
export default function RecordsView({ database }: { database: string }) {
  const urlKind = useRecordKind();
  const [text] = useUrlState("name", "");
  const after = useCursor();
  const change = useUrlChange();
  const [typed, setTyped] = useDebouncedInput(text, (name) =>
    change({ name: name || null, after: null }),
  );
  const kind = urlKind === "PROCESS" ? "FLOW" : urlKind;
  const wanted = { FLOW: false, TECHNOLOGY: false, SOURCE: false, ACTOR: false, [kind]: true };
  const variables = { database, text, after, ...wanted };
  const query = useGraphql(CuratedRecords, variables, { keepPrevious: true });
  const mayWrite = useMayWrite(database);
  return (
    <section className="card stack" aria-label="Records">
      <div className="toolbar">
        <ToggleButtons
          value={kind}
          options={SHARED_KINDS}
          name={(option) => inWords(KIND_PLURALS[option])}
          onChange={(option) => change({ kind: option.toLowerCase(), name: null, after: null })}
        />
        <span className="grow" />
        <FilterInput
          label={`Filter ${KIND_PLURALS[kind]}`}
          placeholder="Filter by name"
          value={typed}
          onChange={setTyped}
        />
        {mayWrite && (
          <Link className="button" to={editPath({ database, kind })}>
            New {kind.toLowerCase()}
          </Link>
        )}
      </div>
      <Status query={query}>
        {({ database: data }) => {
          const list = data?.flows ?? data?.technologies ?? data?.sources ?? data?.actors;
          if (!data || !list?.totalCount)
            return <Empty>{text ? "None has that in its name." : "There is none yet."}</Empty>;
          return (
            <div>
              <ul className="plain entries records">
                {listRows(data).map(({ kind, key, name, detail }) => {
                  const page =
                    recordPath(database, kind, key) ?? historyPath(database, { kind, record: key });
                  return (
                    <li key={key}>
                      <Link to={page}>{name}</Link>
                      <RecordActions database={database} kind={kind} name={name} id={key} inList />
                      {detail && <p>{detail}</p>}
                    </li>
                  );
                })}
              </ul>
              <Pager parameter="after" list={list} />
            </div>
          );
        }}
      </Status>
    </section>
  );
}
