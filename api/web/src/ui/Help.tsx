import { type ReactNode, useId } from "react";
import { Button } from "./buttons";
import { glossary, type Term } from "./glossary";

/** A glossary term that shows its explanation in a popover. */
export function Help({ term, children }: { term: Term; children?: ReactNode }) {
  return <Explained explanation={glossary[term]}>{children ?? term}</Explained>;
}

export function Explained({ explanation, children }: { explanation: string; children: ReactNode }) {
  const id = useId();
  return (
    <>
      <Button className="term" popoverTarget={id} title={explanation}>
        {children}
      </Button>
      <span id={id} popover="auto" role="note" className="explanation">
        {explanation}
      </span>
    </>
  );
}

export function TermList({ terms }: { terms: readonly Term[] }) {
  return (
    <span className="chart-terms muted small">
      {terms.map((term) => (
        <Help key={term} term={term} />
      ))}
    </span>
  );
}
