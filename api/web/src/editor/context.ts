import { type ComponentType, createContext, use, useState } from "react";
import type { Profile, RecordKind } from "../generated/graphql";
import type { RelatedRecord } from "./model/entry";
import type { FieldDefinition, FormSchema } from "./model/formSchema";
import type { JsonObject, JsonValue } from "./model/json";
import { isAmong, valueAt, withValue } from "./model/paths";
import type { Note } from "./model/serialize";

/** A field to open and focus. Each request is a new object. */
export interface FocusTarget {
  path: string;
}

export interface EditorContextValue {
  /** The database, and then its backgrounds. */
  databases: readonly [string, ...string[]];
  kind: RecordKind;
  profile: Profile;
  form: FormSchema;
  record: JsonObject;
  /** Whether the record is in the database already. */
  isPublished: boolean;
  update: (change: (record: JsonObject) => JsonObject) => void;
  related: readonly RelatedRecord[];
  /** Adds or replaces a new record that is saved together with this one. */
  addRelated: (related: RelatedRecord, replaced?: RelatedRecord) => void;
  notes: readonly Note[];
  target: FocusTarget | null;
  goTo: (path: string) => void;
  /** The form of a related record. Fields cannot import it, since it renders fields. */
  RelatedDialog: ComponentType<RelatedDialogProps>;
}

export const EditorContext = createContext<EditorContextValue | null>(null);

export function useEditor(): EditorContextValue {
  const editor = use(EditorContext);
  if (!editor) throw new Error("useEdited is for what the editor holds.");
  return editor;
}

export function useFieldValue(path: string): [JsonValue, (value: JsonValue) => void] {
  const { record, update } = useEditor();
  return [valueAt(record, path), (value) => update((current) => withValue(current, path, value))];
}

/** The open state of a collapsible part, which opens when the focus is sent to its fields. */
export function useOpen(paths: readonly string[], defaultOpen = false) {
  const { target } = useEditor();
  const [isOpen, setOpen] = useState(defaultOpen);
  const [seen, setSeen] = useState<FocusTarget | null>(null);
  if (target !== seen) {
    setSeen(target);
    if (target && isAmong(target.path, paths)) setOpen(true);
  }
  return [isOpen, setOpen] as const;
}

/** What a field gives to the input that edits it. */
export interface ControlProps {
  path: string;
  field: FieldDefinition;
  input: { id: string; "aria-describedby": string; "aria-invalid": boolean };
}

export interface RelatedDialogProps {
  first: RelatedRecord;
  onDone: (related: RelatedRecord) => void;
  onClose: () => void;
}
