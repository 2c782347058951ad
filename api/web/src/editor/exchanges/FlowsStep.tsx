import { useState } from "react";
import { counted, formatShare, inWords } from "../../lib/format";
import { Figure, FilterInput } from "../../ui";
import { useEditor } from "../context";
import { Field } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { asText } from "../model/json";
import { flowOf, isBlank, rowsOf } from "../model/rows";
import { type Preview, type PreviewState, previewedRows } from "../state/usePreview";
import { Allocation } from "./Allocation";
import { EXCHANGE_GROUPS, ExchangeGroup } from "./ExchangeGroup";
import { Parameters } from "./Parameters";

const WORTH_FILTERING = 12;

/** The step that edits exchanges: the process as a box, inputs left and outputs right. */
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
        <FilterInput
          className="row-filter"
          label="Filter the exchanges"
          placeholder={`Filter ${counted(count, "exchange")}`}
          value={filter}
          onChange={setFilter}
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

function Balances({ preview }: { preview?: Preview }) {
  const rows = rowsOf(preview?.record ?? {});
  return preview?.checks.balances.map(
    ({ quantity, unit, inputs, outputs, gap, relativeGap, unknown }) => {
      const largest = Math.max(Math.abs(inputs), Math.abs(outputs));
      const names = unknown.slice(0, 20).map((index) => flowOf(rows[index] ?? {}).name);
      return (
        <section key={quantity} className="balance" aria-label={`${inWords(quantity)} balance`}>
          <h3>{inWords(quantity)}</h3>
          {largest === 0 ? (
            <p className="muted small">None is counted yet.</p>
          ) : (
            <>
              {Object.entries({ In: inputs, Out: outputs }).map(([side, sum]) => (
                <p key={side}>
                  <span>{side}</span> <Figure value={sum} unit={unit} />
                  <meter aria-hidden="true" max={largest} value={Math.abs(sum)} />
                </p>
              ))}
              <p className="small">
                {Math.abs(relativeGap) < 1e-9 ? (
                  "It balances."
                ) : (
                  <span>
                    <Figure value={Math.abs(gap)} unit={unit} /> more{" "}
                    {gap > 0 ? "leaves" : "enters"} ({formatShare(Math.abs(relativeGap))})
                  </span>
                )}
              </p>
            </>
          )}
          {unknown.length > 0 && (
            <p className="muted small" title={names.join("\n")}>
              {counted(unknown.length, "exchange")} of unknown {quantity} left out
            </p>
          )}
        </section>
      );
    },
  );
}
