import { useState } from "react";
import { counted } from "../../ui/numbers";
import { useEditor } from "../context";
import { Field } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { isBlank, rowsOf } from "../model/rows";
import { asText } from "../model/values";
import type { PreviewState } from "../usePreview";
import { Allocation } from "./Allocation";
import { Balances } from "./Balances";
import { Parameters } from "./Parameters";
import { EXCHANGE_GROUPS, ExchangeGroup } from "./Side";
import { previewedRows } from "./worked";

const WORTH_FILTERING = 12;

/** The unit process as a box, with what enters on its left and what leaves on its right. */
export function FlowsStep({ previewState }: { previewState: PreviewState }) {
  const { record, notes } = useEditor();
  const [filter, setFilter] = useState("");
  const count = rowsOf(record).filter((row) => !isBlank(row)).length;
  const previewed = previewedRows(previewState.preview);
  const column = (sides: readonly (typeof EXCHANGE_GROUPS)[number][]) => (
    <div className="stack">
      {sides.map((side) => (
        <ExchangeGroup key={side.id} side={side} filter={filter} previewed={previewed} />
      ))}
    </div>
  );
  return (
    <div className="stack" data-current={previewState.isCurrent}>
      {(count > WORTH_FILTERING || filter) && (
        <input
          type="search"
          className="row-filter"
          aria-label="Filter the exchanges"
          placeholder={`Filter ${counted(count, "exchange")}`}
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
      )}
      <div className="unit-process" data-field="exchanges">
        {column(EXCHANGE_GROUPS.slice(0, 2))}
        <section className="process-box" aria-label="Balance">
          <div className="stack">
            <h2>{asText(record.name) || "The process"}</h2>
            <Balances preview={previewState.preview} />
          </div>
        </section>
        {column(EXCHANGE_GROUPS.slice(2))}
      </div>
      <Notes notes={notes.filter(({ field }) => field === "exchanges")} />
      <Parameters preview={previewState.preview} />
      <Allocation preview={previewState.preview} />
      <Field path="declared_results" />
    </div>
  );
}
