import { counted, formatCount, inWords } from "../../lib/format";
import { LinkButton } from "../../ui";
import { useEditor } from "../context";
import type { Note } from "../model/serialize";

interface Props {
  notes: readonly Note[];
  id?: string;
  /** Whether each names its field, and leads there. */
  linksToField?: boolean;
  /** Whether they stand in their exchange, which then need not be named. */
  inRow?: boolean;
}

export function Notes({ notes, id, linksToField, inRow }: Props) {
  const { goTo, form } = useEditor();
  if (!notes.length) return null;
  return (
    <ul id={id} className="plain notes">
      {[...notes.entries()].map(([index, { severity, field, label, cause, remedy }]) => (
        <li key={index} className="prose" data-severity={severity}>
          <span className="visually-hidden">{inWords(severity)}: </span>
          {linksToField && field && (
            <LinkButton onClick={() => goTo(field)}>
              {inRow
                ? (form.at(field)?.label ?? label).replace(/^Exchanges$/, "This exchange")
                : label}
              :
            </LinkButton>
          )}
          {linksToField && !field && label && <strong>{label}:</strong>} {cause} {remedy}
        </li>
      ))}
    </ul>
  );
}

/** Badges that count the notes of each severity. */
export function SeverityCounts({ notes, inWords }: { notes: readonly Note[]; inWords?: boolean }) {
  const kinds = Map.groupBy(notes, ({ severity }) => severity.toLowerCase());
  return [...kinds].map(([kind, { length }]) => (
    <span key={kind} className={`badge ${kind}`} title={counted(length, kind)}>
      {inWords ? counted(length, kind) : formatCount(length)}
    </span>
  ));
}

export const hasError = (notes: readonly Note[]) =>
  notes.some(({ severity }) => severity === "ERROR");
