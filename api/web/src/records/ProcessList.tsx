import type { ReactNode } from "react";
import type { ProcessPageFragment } from "../generated/graphql";
import { formatCount } from "../lib/format";
import { processItem, RecordItems } from "../search/RecordItems";
import { Empty, Pager } from "../ui";

interface Props {
  title: string;
  list: ProcessPageFragment;
  /** The URL parameter that holds its cursor. */
  parameter?: string;
  empty?: string;
  action?: ReactNode;
}

export function ProcessList({ title, list, parameter = "after", empty, action }: Props) {
  return (
    <section className="card" aria-label={title}>
      <div className="toolbar">
        <h2 className="grow">
          {title} <span className="badge">{formatCount(list.totalCount)}</span>
        </h2>
        {action}
      </div>
      {list.totalCount === 0 && <Empty>{empty ?? "No process of this database."}</Empty>}
      <RecordItems items={list.nodes.map(processItem)} />
      <Pager parameter={parameter} list={list} />
    </section>
  );
}
