import { useState } from "react";
import { Dialog } from "../../ui/Dialog";
import { Status } from "../../ui/Status";
import { EditedContext, type RelatedDialogProps, useEdited } from "../context";
import { type Note, outgoing, unreadIn } from "../model/outgoing";
import { titleOf } from "../model/work";
import { useForm } from "../queries";
import { Members } from "./Field";

/** The form of a new source, actor or technology, from inside a process. */
export function RelatedDialog({ first, onDone, onClose }: RelatedDialogProps) {
  const { kind } = first;
  const outer = useEdited();
  const { query, form } = useForm(kind, outer.profile);
  const [record, update] = useState(first.record);
  const sent = form && outgoing(record, form);
  const notes: Note[] = form ? unreadIn(record, form) : [];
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
  const own = { kind, record, update, notes, isPublished: false, target: null };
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
            <EditedContext value={{ ...outer, ...own, form }}>
              <Members group="" />
            </EditedContext>
          )
        }
      </Status>
    </Dialog>
  );
}
