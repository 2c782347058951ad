import { graphql } from "../../generated";
import type { CheckedBalanceFragment } from "../../generated/graphql";
import { Figure } from "../../ui/Figure";
import { counted, formatShare } from "../../ui/numbers";
import { inWords } from "../../ui/words";

graphql(`
  fragment CheckedBalance on Balance {
    quantity unit inputs outputs gap relativeGap notCounted unknown
  }
`);

interface Props {
  balance: CheckedBalanceFragment;
  /** The names of the exchanges' flows, by position. */
  flows: readonly string[];
}

export function BalanceCard({ balance, flows }: Props) {
  const { quantity, unit, inputs, outputs, gap, relativeGap, notCounted, unknown } = balance;
  const title = `${inWords(quantity)} balance`;
  const larger = Math.max(inputs, outputs);
  const sides = [
    ["In", inputs],
    ["Out", outputs],
  ] as const;
  return (
    <section className="card stack tight" aria-label={title}>
      <h2>{title}</h2>
      {larger ? (
        <>
          {sides.map(([side, amount]) => (
            <p key={side} className="checked-side">
              <span>{side}</span>
              <span className="checked-bar" style={{ width: `${(100 * amount) / larger}%` }} />
              <Figure value={amount} unit={unit} />
            </p>
          ))}
          <p>
            {Math.abs(relativeGap) < 1e-9 ? (
              "It balances."
            ) : (
              <>
                <Figure value={Math.abs(gap)} unit={unit} /> more{" "}
                {gap > 0 ? "leave than enter" : "enter than leave"}, a gap of{" "}
                {formatShare(Math.abs(relativeGap))}.
              </>
            )}
          </p>
        </>
      ) : (
        <p>No exchange has a known {quantity}.</p>
      )}
      <p className="muted small">
        {flows.length - notCounted.length} of {counted(flows.length, "exchange")} counted.
      </p>
      {unknown.length > 0 && (
        <details className="small">
          <summary>
            The {quantity} of {counted(unknown.length, "exchange")} is not known
          </summary>
          <ul>
            {unknown.map((position) => (
              <li key={position}>{flows[position]}</li>
            ))}
          </ul>
        </details>
      )}
    </section>
  );
}
