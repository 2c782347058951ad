import { keepPreviousData } from "@tanstack/react-query";
import { Link } from "react-router";
import { graphql } from "../generated";
import type { CuratedRecordsQuery } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { editPath, historyPath, recordPath } from "../routes/paths";
import { useMayWrite } from "../session/access";
import { useDraft } from "../ui/draft";
import { Pager } from "../ui/Pager";
import { Empty, Status } from "../ui/Status";
import { useUrlChange, useUrlState } from "../ui/urlState";
import { inWords, joined } from "../ui/words";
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

const LISTS = [
  ["FLOW", "Flows"],
  ["TECHNOLOGY", "Technologies"],
  ["SOURCE", "Sources"],
  ["ACTOR", "Actors"],
] as const;

function listed({
  flows,
  technologies,
  sources,
  actors,
}: NonNullable<CuratedRecordsQuery["database"]>) {
  const entry = (
    kind: (typeof LISTS)[number][0],
    key: string,
    name: string,
    ...details: Parameters<typeof joined>[0]
  ) => ({
    ...{ kind, key, name: name || key },
    detail: joined(details),
  });
  return [
    ...(flows?.nodes ?? []).map((own) =>
      entry(
        "FLOW",
        own.key,
        own.name,
        inWords(own.kind),
        own.compartment.join(" / "),
        own.referenceUnit,
        own.cas,
      ),
    ),
    ...(technologies?.nodes ?? []).map(({ key, name, group, ...dates }) => {
      const phases = Object.entries(dates).map(
        ([phase, date]) => date && `${inWords(phase.replace(/Date$/, ""))} ${date}`,
      );
      return entry("TECHNOLOGY", key, name, group || "No group", ...phases);
    }),
    ...(sources?.nodes ?? []).map((own) =>
      entry("SOURCE", own.key, own.title || own.citation, own.authors[0], own.year),
    ),
    ...(actors?.nodes ?? []).map((own) =>
      entry("ACTOR", own.key, own.name, own.organisation, own.country),
    ),
  ];
}

/** The records that processes share. */
export default function Records({ database }: { database: string }) {
  const [asked] = useUrlState("kind", "");
  const [text] = useUrlState("name", "");
  const [after] = useUrlState("after", "");
  const change = useUrlChange();
  const [draft, setDraft] = useDraft(text, (name) => change({ name: name || null, after: null }));
  const [kind, title] = LISTS.find(([own]) => own === asked.toUpperCase()) ?? LISTS[0];
  const wanted = { FLOW: false, TECHNOLOGY: false, SOURCE: false, ACTOR: false, [kind]: true };
  const variables = { database, text, after: after || null, ...wanted };
  const query = useGraphql(CuratedRecords, variables, { placeholderData: keepPreviousData });
  const mayWrite = useMayWrite(database);
  return (
    <section className="card stack" aria-label="Records">
      <div className="toolbar">
        {LISTS.map(([own, label]) => (
          <button
            key={own}
            type="button"
            aria-pressed={own === kind}
            onClick={() => change({ kind: own.toLowerCase(), name: null, after: null })}
          >
            {label}
          </button>
        ))}
        <span className="grow" />
        <input
          type="search"
          aria-label={`Filter ${title.toLowerCase()}`}
          placeholder="Filter by name"
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
        />
        {mayWrite && (
          <Link className="button" to={editPath({ database, kind })}>
            New {kind.toLowerCase()}
          </Link>
        )}
      </div>
      <Status query={query}>
        {({ database: found }) => {
          const list = found?.flows ?? found?.technologies ?? found?.sources ?? found?.actors;
          if (!found || !list?.totalCount)
            return <Empty>{text ? "None has that in its name." : "There is none yet."}</Empty>;
          return (
            <div>
              <ul className="plain entries records">
                {listed(found).map(({ kind, key, name, detail }) => {
                  const page =
                    recordPath(database, kind, key) ?? historyPath(database, { kind, record: key });
                  return (
                    <li key={key}>
                      <Link to={page}>{name}</Link>
                      <RecordActions {...{ database, kind, name }} id={key} inList />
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
