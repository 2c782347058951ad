import { type KeyboardEvent, useEffect, useRef } from "react";
import { Link, useSearchParams } from "react-router";
import { ExportPanel } from "../export/ExportPanel";
import type { SearchResultsQuery } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { useDebouncedInput } from "../lib/debounce";
import { counted, formatCount, inWords, joined } from "../lib/format";
import { useUrlChange, useUrlState } from "../lib/urlState";
import { comparePath, flowPath, processPath, sourcePath, technologyPath } from "../routes/paths";
import { Button, Empty, Pager, Status } from "../ui";
import { ChosenFilters, Filters } from "./Filters";
import { readFilters } from "./facets";
import { processItem, RecordItems, type RecordListItem } from "./RecordItems";

const SearchResults = graphql(`
  query SearchResults($database: String!, $text: String!, $filters: [FacetFilter!]!, $after: String) {
    database(name: $database) {
      search(text: $text, filters: $filters) {
        processes(first: 25, after: $after) { ...ProcessPage }
        flows(first: 25, after: $after) {
          totalCount pageInfo { hasNextPage endCursor }
          nodes { key name kind compartment cas referenceUnit }
        }
        technologies(first: 25, after: $after) {
          totalCount pageInfo { hasNextPage endCursor }
          nodes { name group description processes(first: 1) { totalCount } }
        }
        sources(first: 25, after: $after) {
          totalCount pageInfo { hasNextPage endCursor }
          nodes { id title citation authors year }
        }
      }
    }
  }
`);

type SearchResult = NonNullable<SearchResultsQuery["database"]>["search"];
const KINDS = ["processes", "flows", "technologies", "sources"] as const;
type Kind = (typeof KINDS)[number];

export function Search({ database, hasNumbers }: { database: string; hasNumbers: boolean }) {
  const [parameters] = useSearchParams();
  const change = useUrlChange();
  const [exporting, setExporting] = useUrlState("export", "");
  const text = parameters.get("q") ?? "";
  const kind = KINDS.find((name) => name === parameters.get("kind")) ?? "processes";
  const variables = { database, text, filters: readFilters(parameters) };
  const [typed, setTyped] = useDebouncedInput(text, (q) =>
    change({ database, q: q || null, after: null }),
  );
  const query = useGraphql(
    SearchResults,
    { ...variables, after: parameters.get("after") },
    { keepPrevious: true },
  );
  const results = query.data?.database?.search;
  const box = useSlashToFocus();

  return (
    <section className="stack search" aria-labelledby="search-title">
      <div className="toolbar">
        <h2 id="search-title" className="grow">
          Search {database}
        </h2>
        {hasNumbers && (
          <Button
            aria-expanded={exporting !== ""}
            onClick={() => setExporting(exporting ? "" : "jsonld")}
          >
            Export…
          </Button>
        )}
      </div>
      {hasNumbers && exporting && (
        <ExportPanel database={database} format={exporting} setFormat={setExporting} />
      )}
      <input
        ref={box}
        type="search"
        className="search-box"
        aria-label="Search"
        aria-keyshortcuts="/"
        placeholder="A name, a CAS number or an id"
        autoComplete="off"
        spellCheck={false}
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
        onKeyDown={stepIntoResults}
      />
      {database === "demo" && hasNumbers && !text && <DemoHint />}
      <div className="tabs">
        {KINDS.map((name) => (
          <Button
            key={name}
            aria-pressed={name === kind}
            onClick={() => change({ kind: name === "processes" ? null : name, after: null })}
          >
            {inWords(name)}{" "}
            {results && <span className="badge">{formatCount(results[name].totalCount)}</span>}
          </Button>
        ))}
      </div>
      <p className="visually-hidden" role="status">
        {results && `${results[kind].totalCount} ${kind} found`}
      </p>
      <div className={kind === "processes" ? "with-facets" : undefined}>
        {kind === "processes" && <Filters variables={variables} />}
        <section className="card results" aria-label="Results">
          {kind === "processes" && <ChosenFilters variables={variables} />}
          <Status query={query}>
            {() =>
              results?.[kind].totalCount ? (
                <>
                  <RecordItems items={listItems(results, kind, database)} />
                  <Pager parameter="after" list={results[kind]} />
                </>
              ) : (
                <Empty>
                  {text || (kind === "processes" && variables.filters.length > 0)
                    ? `No ${kind} fit. Try fewer words or filters.`
                    : `This database has no ${kind}.`}
                </Empty>
              )
            }
          </Status>
        </section>
      </div>
    </section>
  );
}

function listItems(results: SearchResult, kind: Kind, database: string): RecordListItem[] {
  switch (kind) {
    case "processes":
      return results.processes.nodes.map(processItem);
    case "flows":
      return results.flows.nodes.map((flow) => ({
        to: flowPath(database, flow.key),
        name: flow.name,
        badge: inWords(flow.kind),
        detail: joined([
          flow.compartment.join(" / "),
          flow.referenceUnit,
          flow.cas && `CAS ${flow.cas}`,
        ]),
      }));
    case "technologies":
      return results.technologies.nodes.map(({ name, group, description, processes }) => ({
        to: technologyPath(database, name),
        name,
        badge: counted(processes.totalCount, "process", "processes"),
        detail: joined([group, description.replace(/\.$/, "") !== name && description]),
      }));
    case "sources":
      return results.sources.nodes.map((source) => ({
        to: sourcePath(database, source.id),
        name: source.title || source.citation,
        badge: String(source.year ?? ""),
        detail: source.authors.join(", "),
      }));
  }
}

function stepIntoResults(event: KeyboardEvent<HTMLElement>): void {
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  event.currentTarget.closest("section")?.querySelector<HTMLElement>(".entries a")?.focus();
}

function useSlashToFocus() {
  const box = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const listen = (event: globalThis.KeyboardEvent) => {
      const typing =
        event.target instanceof Element && event.target.matches("input, select, textarea");
      if (event.key !== "/" || typing || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      box.current?.focus();
    };
    document.addEventListener("keydown", listen);
    return () => document.removeEventListener("keydown", listen);
  }, []);
  return box;
}

const CAN = "drink in an aluminium can";
const BOTTLES = ["a PET bottle", "a one-way glass bottle", "a returnable glass bottle"];
const DRINKS = [CAN, ...BOTTLES.map((bottle) => `drink in ${bottle}`)];

function DemoHint() {
  return (
    <p className="muted small">
      New here? <Link to={processPath("demo", CAN, "sankey")}>Follow a canned drink upstream</Link>,
      or{" "}
      <Link to={comparePath(DRINKS.map((process) => ({ database: "demo", process })))}>
        compare four containers
      </Link>
      .
    </p>
  );
}
