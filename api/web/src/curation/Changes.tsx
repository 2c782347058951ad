import type { ReactNode } from "react";
import { graphql } from "../generated";
import type { ShownChangeFragment } from "../generated/graphql";
import { DataTable } from "../ui/DataTable";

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
