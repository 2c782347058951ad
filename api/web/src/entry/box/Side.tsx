import { useState } from "react";
import { formatCount } from "../../ui/numbers";
import { fits } from "../../ui/rows";
import { ShowMore } from "../../ui/ShowMore";
import { type Target, useEdited } from "../context";
import { flowOf, markOf, newRow, rowsOf } from "../model/rows";
import { type Fields, listOf, textOf } from "../model/values";
import { Exchange } from "./Exchange";
import type { Worked } from "./worked";

const natural = (direction: string) => ({
  direction,
  role: "elementary",
  flow: { kind: "elementary" },
});

export const SIDES = [
  {
    id: "inputs",
    title: "From the technosphere",
    empty: "Materials, energy and services.",
    adds: { "an input": { direction: "input", role: "demand" } },
  },
  {
    id: "resources",
    title: "From nature",
    empty: "Resources, water and land.",
    adds: { "a resource": natural("input") },
  },
  {
    id: "products",
    title: "To the technosphere",
    empty: "Products, and waste for treatment.",
    adds: {
      "a product": { direction: "output", role: "co_product" },
      "a waste": { direction: "output", role: "waste", flow: { kind: "waste" } },
    },
  },
  {
    id: "emissions",
    title: "To nature",
    empty: "Emissions to air, water and soil.",
    adds: { "an emission": natural("output") },
  },
] as const;

function sideOf({ direction, role }: Fields) {
  if (direction === "input") return role === "elementary" ? "resources" : "inputs";
  return role === "elementary" ? "emissions" : "products";
}

const PAGE = 10;

interface Props {
  side: (typeof SIDES)[number];
  filter: string;
  worked: Map<string, Worked>;
}

export function Side({ side, filter, worked }: Props) {
  const { record, update, target, goTo } = useEdited();
  const all = rowsOf(record);
  const [limit, setLimit] = useState(PAGE);
  // A row that was added, asked for or changed stays in view, whatever the filter and the limit.
  const [pinned, setPinned] = useState<readonly string[]>([]);
  const pin = (row: Fields) => {
    if (!pinned.includes(markOf(row))) setPinned([...pinned, markOf(row)]);
  };
  const [seen, setSeen] = useState<Target | null>(null);
  const [filtered, setFiltered] = useState(filter);
  if (target !== seen) {
    setSeen(target);
    const asked = all[Number(/^exchanges\[(\d+)\]/.exec(target?.path ?? "")?.[1])];
    if (asked) pin(asked);
  } else if (filter !== filtered) {
    setFiltered(filter);
    setPinned([]);
  }
  const rows = [...all.entries()].filter(([, row]) => sideOf(row) === side.id);
  const words = (flow: Fields) => [flow.name, flow.cas, ...listOf(flow.compartment)].map(textOf);
  const fitting = rows.filter(([, row]) => !filter || fits(words(flowOf(row)), filter));
  const first = new Set(fitting.slice(0, limit).map(([at]) => at));
  const shown = rows.filter(([at, row]) => first.has(at) || pinned.includes(markOf(row)));
  const left = fitting.filter((own) => !shown.includes(own)).length;
  const add = (fields: Fields) => {
    const isFirst = fields.role === "co_product" && !all.some(({ role }) => role === "reference");
    const row = newRow(isFirst ? { ...fields, role: "reference" } : fields);
    update((own) => ({ ...own, exchanges: [...rowsOf(own), row] }));
    goTo(`exchanges[${all.length}].flow.name`);
  };
  return (
    <section className="card side" data-side={side.id} aria-label={side.title}>
      <h2>
        {side.title} <span className="badge">{formatCount(rows.length)}</span>
      </h2>
      {!shown.length && (
        <p className="muted small">{rows.length ? "None fits the filter." : side.empty}</p>
      )}
      {shown.map(([at, row]) => (
        <Exchange
          key={markOf(row)}
          at={at}
          row={row}
          worked={worked.get(markOf(row))}
          onChanged={() => pin(row)}
        />
      ))}
      <div className="toolbar">
        {Object.entries(side.adds).map(([what, fields]) => (
          <button key={what} type="button" onClick={() => add(fields)}>
            Add {what}
          </button>
        ))}
        <ShowMore left={left} isLink onClick={() => setLimit(limit + 3 * PAGE)} />
      </div>
    </section>
  );
}
