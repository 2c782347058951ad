import { Link } from "react-router";
import type { ProcessEntryFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { inWords, joined } from "../lib/format";
import { processPath } from "../routes/paths";

graphql(`
  fragment ProcessEntry on Process {
    database key name location type
    description { comment time { start } }
  }
`);

graphql(`
  fragment ProcessPage on ProcessConnection {
    totalCount
    pageInfo { hasNextPage endCursor }
    nodes { ...ProcessEntry }
  }
`);

export interface RecordListItem {
  to: string;
  name: string;
  badge: string;
  detail: string;
}

export function processItem(process: ProcessEntryFragment): RecordListItem {
  const { comment, time } = process.description;
  return {
    to: processPath(process.database, process.key),
    name: process.name,
    badge: process.location,
    detail: joined([
      process.type !== "UNIT" && inWords(process.type),
      time.start.slice(0, 4),
      comment,
    ]),
  };
}

export function RecordItems({ items }: { items: readonly RecordListItem[] }) {
  return (
    <ul className="plain entries">
      {items.map(({ to, name, badge, detail }) => (
        <li key={to}>
          <Link to={to}>{name || "Unnamed"}</Link>
          {badge && <span className="badge">{badge}</span>}
          {detail && <p>{detail.slice(0, 300)}</p>}
        </li>
      ))}
    </ul>
  );
}
