import { type ComponentType, createContext, use, useState } from "react";
import type { Profile, RecordKind } from "../generated/graphql";
import type { Form, FormField } from "./model/form";
import type { Note } from "./model/outgoing";
import { type Fields, isWithin, type Value, valueAt, withValue } from "./model/values";
import type { Related } from "./model/work";

/** A field to open and focus. Each request is a new object. */
export interface Target {
  path: string;
}

export interface Edited {
  /** The database, and then its backgrounds. */
  databases: readonly [string, ...string[]];
  kind: RecordKind;
  profile: Profile;
  form: Form;
  record: Fields;
  /** Whether the database has it already. */
  isPublished: boolean;
  update: (change: (record: Fields) => Fields) => void;
  related: readonly Related[];
  /** Adds a new record to those that are saved with it, or puts it in the place of one. */
  relate: (related: Related, replaced?: Related) => void;
  notes: readonly Note[];
  target: Target | null;
  goTo: (path: string) => void;
  /** Opens a related record's form. It holds fields and fields open it, so they cannot import it. */
  RelatedDialog: ComponentType<RelatedDialogProps>;
}

export const EditedContext = createContext<Edited | null>(null);

export function useEdited(): Edited {
  const edited = use(EditedContext);
  if (!edited) throw new Error("useEdited is for what the editor holds.");
  return edited;
}

export function useValue(path: string): [Value, (value: Value) => void] {
  const { record, update } = useEdited();
  return [valueAt(record, path), (value) => update((own) => withValue(own, path, value))];
}

export const isAmong = (path: string, outer: readonly string[]) =>
  outer.some((own) => isWithin(path, own));

/** Whether a part is open. It opens when one of its fields is asked for. */
export function useOpen(paths: readonly string[], atFirst = false) {
  const { target } = useEdited();
  const [isOpen, setOpen] = useState(atFirst);
  const [seen, setSeen] = useState<Target | null>(null);
  if (target !== seen) {
    setSeen(target);
    if (target && isAmong(target.path, paths)) setOpen(true);
  }
  return [isOpen, setOpen] as const;
}

/** What a field gives to the input that edits it. */
export interface ControlProps {
  path: string;
  field: FormField;
  input: { id: string; "aria-describedby": string; "aria-invalid": boolean };
}

export interface RelatedDialogProps {
  first: Related;
  onDone: (related: Related) => void;
  onClose: () => void;
}
