import type { ReactNode } from "react";
import type { RecordChange, ReleaseChange } from "../../generated/graphql";
import { inWords } from "../../ui/words";
import { Timestamp } from "../states";

export function ChangeBadge({ change }: { change: RecordChange | ReleaseChange }) {
  const isGone = change === "RETIRED" || change === "REMOVED";
  return <span className={isGone ? "badge warning" : "badge"}>{inWords(change)}</span>;
}

export function Byline(props: { at: string; author: string; children?: ReactNode }) {
  return (
    <p className="muted small">
      {props.at ? <Timestamp at={props.at} /> : "Not logged"}
      {props.author && ` · ${props.author}`}
      {props.children && <> · {props.children}</>}
    </p>
  );
}
