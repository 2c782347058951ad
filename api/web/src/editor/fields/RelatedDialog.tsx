import { useState } from "react";
import { Dialog, Status } from "../../ui";
import { EditorContext, type RelatedDialogProps, useEditor } from "../context";
import { titleOf } from "../model/entry";
import { type Note, parseErrors, serializeRecord } from "../model/serialize";
import { useFormSchema } from "../queries";
import { GroupFields } from "./Field";

/** The form of a new source, actor or technology, from inside a process. */
export function RelatedDialog({ first, onDone, onClose }: RelatedDialogProps) {
  const { kind } = first;
  const outer = useEditor();
  const { query, form } = useFormSchema(kind, outer.profile);
  const [record, update] = useState(first.record);
  const sent = form && serializeRecord(record, form);
  const notes: Note[] = form ? parseErrors(record, form) : [];
  if (!titleOf(record).trim()) {
    const field = kind === "SOURCE" ? "title" : "name";
    notes.push({
      severity: "ERROR",
      rule: "",
      field,
      label: "",
      cause: "It is needed.",
      remedy: "",
    });
  }
  const overrides = { kind, record, update, notes, isPublished: false, target: null };
  return (
    <Dialog
      title={`New ${kind.toLowerCase()}`}
      action="Add"
      onConfirm={() => sent && !notes.length && onDone({ kind, record: sent.record })}
      onClose={onClose}
    >
      <p className="muted merging">It is saved, reviewed and published with the process.</p>
      <Status query={query}>
        {() =>
          form && (
            <EditorContext value={{ ...outer, ...overrides, form }}>
              <GroupFields group="" />
            </EditorContext>
          )
        }
      </Status>
    </Dialog>
  );
}
