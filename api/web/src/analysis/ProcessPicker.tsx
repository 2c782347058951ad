import { keepPreviousData } from "@tanstack/react-query";
import { useState } from "react";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { formatCount, Status } from "../ui";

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
  database: string;
  /** The text to search for at first. */
  initial?: string;
  onPick: (process: { key: string; database: string; name: string; location: string }) => void;
}

/** A search field whose results are buttons. */
export function ProcessPicker({ label, database, initial = "", onPick }: Props) {
  const [text, setText] = useState(initial);
  const enabled = text.trim() !== "";
  const options = { enabled, placeholderData: keepPreviousData };
  const query = useGraphql(PickProcess, { database, text }, options);
  return (
    <div className="stack tight picker">
      <label className="choice">
        <span>{label}</span>
        <input
          type="search"
          placeholder="Search by name"
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      </label>
      {enabled && (
        <Status
          query={query}
          isEmpty={(data) => !data.database?.search.processes.totalCount}
          empty="No process fits. Try fewer words."
        >
          {(data) => {
            const { nodes = [], totalCount = 0 } = data.database?.search.processes ?? {};
            return (
              <ul className="plain card" aria-label="Processes found">
                {nodes.map((process) => (
                  <li key={process.key}>
                    <button
                      type="button"
                      onClick={() => {
                        setText("");
                        onPick(process);
                      }}
                    >
                      {process.name} <span className="muted small">{process.location}</span>
                    </button>
                  </li>
                ))}
                {totalCount > nodes.length && (
                  <li className="muted small">
                    {formatCount(totalCount - nodes.length)} more. Add a word to narrow them.
                  </li>
                )}
              </ul>
            );
          }}
        </Status>
      )}
    </div>
  );
}
