import { keepPreviousData } from "@tanstack/react-query";
import { useState } from "react";
import { graphql } from "../../generated";
import { useGraphql } from "../../graphql/client";
import { formatCount, Status } from "../../ui";
import { formatPeriod, joined } from "../../ui/words";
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

/** The search stays open, since like processes are found together. */
export function MemberSearch({ databases, members, onChange }: Props) {
  const [text, setText] = useState("");
  const [database, setDatabase] = useState(databases[0] ?? "");
  const enabled = text.trim() !== "";
  const options = { enabled, placeholderData: keepPreviousData };
  const query = useGraphql(MemberCandidates, { database, text }, options);
  const { nodes = [], totalCount = 0 } = query.data?.database?.search.processes ?? {};
  const found = nodes.filter(({ type }) => type !== "COMPOSITE");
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
          <label className="field">
            <span>In</span>
            <select value={database} onChange={(event) => setDatabase(event.target.value)}>
              {databases.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </label>
        )}
      </div>
      {enabled && (
        <Status query={query} isEmpty={() => !found.length} empty="No process fits.">
          {() => (
            <ul className="plain candidates" aria-label="Processes found">
              {found.map(({ key, name, location, description: { time, geography } }) => {
                const years = formatPeriod({
                  start: time.start.slice(0, 4),
                  end: time.end.slice(0, 4),
                });
                const others = members.filter((member) => member.key !== key);
                const label = joined([name, location, years]);
                const isChosen = others.length < members.length;
                return (
                  <li key={key}>
                    <label>
                      <input
                        type="checkbox"
                        checked={isChosen}
                        onChange={() =>
                          onChange(
                            isChosen
                              ? others
                              : [...others, { key, label, product: "", weight: "1" }],
                          )
                        }
                      />
                      <span>
                        {name}{" "}
                        <span className="muted small">
                          {joined([location, years, geography.description.slice(0, 90)])}
                        </span>
                      </span>
                    </label>
                  </li>
                );
              })}
              {totalCount > nodes.length && (
                <li className="muted small">
                  {formatCount(totalCount - nodes.length)} more. Add a word to narrow them.
                </li>
              )}
            </ul>
          )}
        </Status>
      )}
    </div>
  );
}
