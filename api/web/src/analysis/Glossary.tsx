import type { Term } from "../ui/glossary";
import { Help } from "../ui/Help";

/** The terms that a view uses, each of which explains itself. */
export function TermList({ terms }: { terms: readonly Term[] }) {
  return (
    <span className="chart-terms muted small">
      {terms.map((term) => (
        <Help key={term} term={term} />
      ))}
    </span>
  );
}
