import { keepPreviousData } from "@tanstack/react-query";
import { useState } from "react";
import { InlineSelect } from "../charts/controls";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { ProcessMatches } from "./Matches";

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
  const options = { enabled, placeholderData: keepPreviousData };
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
            <button
              type="button"
              onClick={() => {
                setText("");
                onPick(process);
              }}
            >
              {process.name} <span className="muted small">{process.location}</span>
            </button>
          )}
        </ProcessMatches>
      )}
    </div>
  );
}
