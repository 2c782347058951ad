import { useState } from "react";
import { graphql, useGraphql } from "../../graphql/client";
import { formatYears, joined } from "../../lib/format";
import { ProcessMatches } from "../../search/ProcessPicker";
import { asOptions, Select } from "../../ui";
import type { Member } from "./recipe";

const MemberCandidates = graphql(`
  query MemberCandidates($database: String!, $text: String!) {
    database(name: $database) {
      search(text: $text) {
        processes(first: 40) {
          totalCount
          nodes {
            key name location type
            description { time { start end } geography { description } }
          }
        }
      }
    }
  }
`);

interface Props {
  databases: readonly string[];
  members: readonly Member[];
  onChange: (members: Member[]) => void;
}

/** Searches for an average's members. Results stay open, so that several can be ticked. */
export function MemberSearch({ databases, members, onChange }: Props) {
  const [text, setText] = useState("");
  const [database, setDatabase] = useState(databases[0] ?? "");
  const enabled = text.trim() !== "";
  const options = { enabled, keepPrevious: true };
  const query = useGraphql(MemberCandidates, { database, text }, options);
  return (
    <div className="stack tight">
      <div className="settings">
        <label className="field wide">
          <span>Find members</span>
          <input
            type="search"
            placeholder="Search by name"
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        </label>
        {databases.length > 1 && (
          <Select
            label="In"
            value={database}
            options={asOptions(databases)}
            onChange={setDatabase}
          />
        )}
      </div>
      {enabled && (
        <ProcessMatches
          query={query}
          className="candidates"
          isOffered={({ type }) => type !== "COMPOSITE"}
        >
          {({ key, name, location, description: { time, geography } }) => {
            const years = formatYears(time);
            const others = members.filter((member) => member.key !== key);
            const label = joined([name, location, years]);
            const member = { key, label, product: "", weight: "1" };
            const isChosen = others.length < members.length;
            return (
              <label>
                <input
                  type="checkbox"
                  checked={isChosen}
                  onChange={() => onChange(isChosen ? others : [...others, member])}
                />
                <span>
                  {name}{" "}
                  <span className="muted small">
                    {joined([location, years, geography.description.slice(0, 90)])}
                  </span>
                </span>
              </label>
            );
          }}
        </ProcessMatches>
      )}
    </div>
  );
}
