import type { ReactNode } from "react";
import { Button } from "../../ui";
import { useEditor, useOpen } from "../context";
import { isEmpty } from "../model/json";
import { isAmong, valueAt } from "../model/paths";
import { SeverityCounts } from "./Notes";

interface Props {
  title: string;
  paths: readonly string[];
  defaultOpen?: boolean;
  children: ReactNode;
}

/** A collapsible group of fields. Closed, it shows whether it has values or findings. */
export function Disclosure({ title, paths, defaultOpen, children }: Props) {
  const { notes, record } = useEditor();
  const [isOpen, setOpen] = useOpen(paths, defaultOpen);
  const isFilled = paths.some((path) => !isEmpty(valueAt(record, path)));
  return (
    <div className="disclosure">
      <Button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {title}
        {!isOpen && isFilled && <span className="badge">has entries</span>}
        {!isOpen && <SeverityCounts notes={notes.filter(({ field }) => isAmong(field, paths))} />}
      </Button>
      {isOpen && <div className="stack">{children}</div>}
    </div>
  );
}
