import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { RequestError } from "../graphql/client";
import { formatCount } from "../ui/numbers";
import { Status } from "../ui/Status";

type Page<Process> = { totalCount: number; nodes: Process[] };

interface Props<Process> {
  query: UseQueryResult<
    { database: { search: { processes: Page<Process> } } | null },
    RequestError
  >;
  className: string;
  isOffered?: (process: Process) => boolean;
  children: (process: Process) => ReactNode;
}

/** The first processes that a search finds, and how many more there are. */
export function ProcessMatches<Process extends { key: string }>(props: Props<Process>) {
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
