import type { ReactNode } from "react";
import type { RecordChange, ReleaseChange, ShownChangeFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { inWords } from "../../lib/format";
import { DataTable, Timestamp } from "../../ui";

graphql(`
  fragment ShownChange on FieldChange { kind field label before after }
`);

interface Props {
  changes: readonly ShownChangeFragment[];
  title?: ReactNode;
  action?: (change: ShownChangeFragment) => ReactNode;
}

export function Changes({ changes, title = "Changes", action }: Props) {
  return (
    <DataTable
      id="changes"
      title={title}
      rows={changes}
      empty="Nothing differs."
      action={action}
      columns={[
        { title: "Field", value: (change) => change.label },
        {
          title: "Before",
          value: (change) => change.before,
          cell: ({ before }) => before && <del className="prose changed">{before}</del>,
          csvOnly: changes.every(({ before }) => !before),
        },
        {
          title: changes.some(({ before }) => before) ? "After" : "Value",
          value: (change) => change.after,
          cell: ({ after }) => after && <ins className="prose changed">{after}</ins>,
          csvOnly: changes.every(({ after }) => !after),
        },
        { title: "Path", value: (change) => change.field, csvOnly: true },
      ]}
    />
  );
}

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
