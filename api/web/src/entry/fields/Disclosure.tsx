import type { ReactNode } from "react";
import { isAmong, useEdited, useOpen } from "../context";
import { isUnstated, valueAt } from "../model/values";
import { Tally } from "./Notes";

interface Props {
  title: string;
  /** The fields in it. */
  paths: readonly string[];
  atFirst?: boolean;
  children: ReactNode;
}

/** Closed, it still tells whether it holds anything, and what is wrong there. */
export function Disclosure({ title, paths, atFirst, children }: Props) {
  const { notes, record } = useEdited();
  const [isOpen, setOpen] = useOpen(paths, atFirst);
  const isFilled = paths.some((path) => !isUnstated(valueAt(record, path)));
  return (
    <div className="disclosure">
      <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {title}
        {!isOpen && isFilled && <span className="badge">has entries</span>}
        {!isOpen && <Tally notes={notes.filter(({ field }) => isAmong(field, paths))} />}
      </button>
      {isOpen && <div className="stack">{children}</div>}
    </div>
  );
}
