import { useState } from "react";
import { Dialog } from "../../ui/Dialog";
import { Status } from "../../ui/Status";
import { EditedContext, useEdited } from "../context";
import { type Note, outgoing, unreadIn } from "../model/outgoing";
import { type Related, titleOf } from "../model/work";
import { useForm } from "../queries";
import { Members } from "./Field";

interface Props {
  first: Related;
  onDone: (related: Related) => void;
  onClose: () => void;
}

/** The form of a new source, actor or technology, from inside a process. */
export function RelatedDialog({ first: { kind, ...first }, onDone, onClose }: Props) {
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
