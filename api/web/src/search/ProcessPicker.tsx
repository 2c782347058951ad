import type { UseQueryResult } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { graphql, type RequestError, useGraphql } from "../graphql/client";
import { formatCount } from "../lib/format";
import { Button, InlineSelect, Status } from "../ui";

const PickProcess = graphql(`
  query PickProcess($database: String!, $text: String!) {
    database(name: $database) {
      search(text: $text) {
        processes(first: 8) { totalCount nodes { key database name location } }
      }
    }
  }
`);

interface Props {
  label: string;
  /** Those that can be searched. */
  databases: readonly string[];
  /** The one to search at first, if it is not the first. */
  startIn?: string;
  /** The text to search for at first. */
  initial?: string;
  onPick: (process: { key: string; database: string; name: string; location: string }) => void;
}

/** A search field whose results are buttons. */
export function ProcessPicker({ label, databases, startIn, initial = "", onPick }: Props) {
  const [text, setText] = useState(initial);
  const [chosen, setChosen] = useState<string>();
  const database = databases.find((name) => name === (chosen ?? startIn)) ?? databases[0] ?? "";
  const enabled = text.trim() !== "";
  const options = { enabled, keepPrevious: true };
  const query = useGraphql(PickProcess, { database, text }, options);
  return (
    <div className="stack tight picker">
      <div className="toolbar">
        <label className="choice">
          <span>{label}</span>
          <input
            type="search"
            placeholder="Search by name"
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        </label>
        {databases.length > 1 && (
          <InlineSelect label="In" value={database} options={databases} onChange={setChosen} />
        )}
      </div>
      {enabled && (
        <ProcessMatches query={query} className="card">
          {(process) => (
            <Button
              onClick={() => {
                setText("");
                onPick(process);
              }}
            >
              {process.name} <span className="muted small">{process.location}</span>
            </Button>
          )}
        </ProcessMatches>
      )}
    </div>
  );
}

type Page<Process> = { totalCount: number; nodes: Process[] };

interface ProcessMatchesProps<Process> {
  query: UseQueryResult<
    { database: { search: { processes: Page<Process> } } | null },
    RequestError
  >;
  className: string;
  isOffered?: (process: Process) => boolean;
  children: (process: Process) => ReactNode;
}

/** The first processes that a search finds, and how many more there are. */
export function ProcessMatches<Process extends { key: string }>(
  props: ProcessMatchesProps<Process>,
) {
  const { query, className, isOffered = () => true, children } = props;
  const { nodes = [], totalCount = 0 } = query.data?.database?.search.processes ?? {};
  const offered = nodes.filter(isOffered);
  const more = totalCount - nodes.length;
  return (
    <Status
      query={query}
      isEmpty={() => !offered.length && !more}
      empty="No process fits. Try fewer words."
    >
      {() => (
        <ul className={`plain ${className}`} aria-label="Processes found">
          {offered.map((process) => (
            <li key={process.key}>{children(process)}</li>
          ))}
          {more > 0 && (
            <li className="muted small">{formatCount(more)} more. Add a word to narrow them.</li>
          )}
        </ul>
      )}
    </Status>
  );
}
