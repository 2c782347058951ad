import { useState } from "react";
import { formatCount } from "../../lib/format";
import { matchesFilter } from "../../lib/lists";
import { Button, ShowMore } from "../../ui";
import { type FocusTarget, useEditor } from "../context";
import { asList, asText, type JsonObject } from "../model/json";
import { flowOf, newRow, rowIdOf, rowsOf } from "../model/rows";
import type { PreviewedRow } from "../state/usePreview";
import { ExchangeRow } from "./ExchangeRow";

const elementary = (direction: string) => ({
  direction,
  role: "elementary",
  flow: { kind: "elementary" },
});

export const EXCHANGE_GROUPS = [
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
    adds: { "a resource": elementary("input") },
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
    adds: { "an emission": elementary("output") },
  },
] as const;

function sideOf({ direction, role }: JsonObject) {
  if (direction === "input") return role === "elementary" ? "resources" : "inputs";
  return role === "elementary" ? "emissions" : "products";
}

const PAGE = 10;

interface Props {
  side: (typeof EXCHANGE_GROUPS)[number];
  filter: string;
  previewed: Map<string, PreviewedRow>;
}

export function ExchangeGroup({ side, filter, previewed }: Props) {
  const { record, update, target, goTo } = useEditor();
  const all = rowsOf(record);
  const [limit, setLimit] = useState(PAGE);
  // A row that was added, asked for or changed stays in view, whatever the filter and the limit.
  const [pinned, setPinned] = useState<readonly string[]>([]);
  const pin = (row: JsonObject) => {
    if (!pinned.includes(rowIdOf(row))) setPinned([...pinned, rowIdOf(row)]);
  };
  const [seen, setSeen] = useState<FocusTarget | null>(null);
  const [filtered, setFiltered] = useState(filter);
  if (target !== seen) {
    setSeen(target);
    const targetRow = all[Number(/^exchanges\[(\d+)\]/.exec(target?.path ?? "")?.[1])];
    if (targetRow) pin(targetRow);
  } else if (filter !== filtered) {
    setFiltered(filter);
    setPinned([]);
  }
  const rows = [...all.entries()].filter(([, row]) => sideOf(row) === side.id);
  const words = (flow: JsonObject) =>
    [flow.name, flow.cas, ...asList(flow.compartment)].map(asText);
  const matching = rows.filter(([, row]) => !filter || matchesFilter(words(flowOf(row)), filter));
  const first = new Set(matching.slice(0, limit).map(([index]) => index));
  const shown = rows.filter(([index, row]) => first.has(index) || pinned.includes(rowIdOf(row)));
  const left = matching.filter((indexed) => !shown.includes(indexed)).length;
  const add = (fields: JsonObject) => {
    const isFirst = fields.role === "co_product" && !all.some(({ role }) => role === "reference");
    const row = newRow(isFirst ? { ...fields, role: "reference" } : fields);
    update((current) => ({ ...current, exchanges: [...rowsOf(current), row] }));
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
      {shown.map(([index, row]) => (
        <ExchangeRow
          key={rowIdOf(row)}
          index={index}
          row={row}
          previewed={previewed.get(rowIdOf(row))}
          onChanged={() => pin(row)}
        />
      ))}
      <div className="toolbar">
        {Object.entries(side.adds).map(([what, fields]) => (
          <Button key={what} onClick={() => add(fields)}>
            Add {what}
          </Button>
        ))}
        <ShowMore left={left} isLink onClick={() => setLimit(limit + 3 * PAGE)} />
      </div>
    </section>
  );
}
