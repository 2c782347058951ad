import { useState } from "react";
import { counted } from "../../ui/numbers";
import { useEdited } from "../context";
import { Field } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { isBlank, rowsOf } from "../model/rows";
import { textOf } from "../model/values";
import type { Checked } from "../usePreview";
import { Allocation } from "./Allocation";
import { Balances } from "./Balances";
import { Parameters } from "./Parameters";
import { SIDES, Side } from "./Side";
import { workedRows } from "./worked";

const WORTH_FILTERING = 12;

/** The unit process as a box, with what enters on its left and what leaves on its right. */
export function FlowsStep({ checked }: { checked: Checked }) {
  const { record, notes } = useEdited();
  const [filter, setFilter] = useState("");
  const count = rowsOf(record).filter((row) => !isBlank(row)).length;
  const worked = workedRows(checked.preview);
  const column = (sides: readonly (typeof SIDES)[number][]) => (
    <div className="stack">
      {sides.map((side) => (
        <Side key={side.id} side={side} filter={filter} worked={worked} />
      ))}
    </div>
  );
  return (
    <div className="stack" data-current={checked.isCurrent}>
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
        {column(SIDES.slice(0, 2))}
        <section className="process-box" aria-label="Balance">
          <div className="stack">
            <h2>{textOf(record.name) || "The process"}</h2>
            <Balances preview={checked.preview} />
          </div>
        </section>
        {column(SIDES.slice(2))}
      </div>
      <Notes notes={notes.filter(({ field }) => field === "exchanges")} />
      <Parameters preview={checked.preview} />
      <Allocation preview={checked.preview} />
      <Field path="declared_results" />
    </div>
  );
}
