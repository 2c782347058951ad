import { Figure } from "../../ui/Figure";
import { counted, formatShare } from "../../ui/numbers";
import { inWords } from "../../ui/words";
import { flowOf, rowsOf } from "../model/rows";
import type { Preview } from "../usePreview";

export function Balances({ preview }: { preview?: Preview }) {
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
