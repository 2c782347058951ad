import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import type { RecordKind } from "../../generated/graphql";
import { matchesFilter } from "../../lib/lists";
import { ErrorMessage, LinkButton, RemoveButton } from "../../ui";
import { type ControlProps, useEditor, useFieldValue } from "../context";
import { type RelatedRecord, recordOf, referenceTo, titleOf } from "../model/entry";
import { asList, asText } from "../model/json";
import { valueAt, withValue } from "../model/paths";
import { readEntry } from "../queries";
import { Autocomplete } from "./Autocomplete";
import { findRecords, type RecordMatch } from "./suggestions";

/** Makes a random UUID, since `crypto.randomUUID` is missing on pages without TLS. */
function newId(): string {
  return "10000000-1000-4000-8000-100000000000".replace(/[018]/g, (digit) => {
    const [random = 0] = crypto.getRandomValues(new Uint8Array(1));
    return (digit === "8" ? 8 + (random % 4) : random % 16).toString(16);
  });
}

/** Picks sources, actors or technologies, or adds new ones that are saved with the process. */
export function References({ path, field, input, kind }: ControlProps & { kind: RecordKind }) {
  const { databases, related, addRelated, update, RelatedDialog } = useEditor();
  const [value, set] = useFieldValue(path);
  const [text, setText] = useState("");
  const [editing, setEditing] = useState<RelatedRecord>();
  const references = (field.isList ? asList(value) : value ? [value] : []).map(asText);
  const unsaved = related.filter((item) => item.kind === kind);
  const add = (reference: string, replaced?: string) => {
    setText("");
    update((current) => {
      const others = asList(valueAt(current, path)).filter(
        (r) => r !== replaced && r !== reference,
      );
      return withValue(current, path, field.isList ? [...others, reference] : reference);
    });
  };
  // A process can refer only to records of its own database, so a background's is copied.
  const pickExisting = useMutation({
    mutationFn: async ({ database, value }: RecordMatch) => {
      if (database !== databases[0])
        addRelated({ kind, record: recordOf(await readEntry(database, kind, value)) });
      add(value);
    },
  });
  const createNew = () => {
    const named = { [kind === "SOURCE" ? "title" : "name"]: text.trim() };
    setEditing({ kind, record: kind === "TECHNOLOGY" ? named : { ...named, id: newId() } });
  };
  return (
    <>
      {references.length > 0 && (
        <ul className="plain chosen">
          {[...references.entries()].map(([index, reference]) => (
            <Reference
              key={index}
              kind={kind}
              reference={reference}
              unsaved={unsaved.find((item) => referenceTo(item) === reference)}
              onEdit={setEditing}
              onRemove={() => set(field.isList ? references.toSpliced(index, 1) : undefined)}
            />
          ))}
        </ul>
      )}
      <Autocomplete
        input={{ ...input, placeholder: "Search, or name a new one" }}
        text={text}
        onText={setText}
        remote={{
          key: [databases, kind],
          find: (search) => findRecords(databases, kind, search),
          onPick: pickExisting.mutate,
        }}
        local={(search) => [
          ...unsaved
            .filter(({ record }) => matchesFilter([titleOf(record)], search))
            .map((item) => ({
              label: titleOf(item.record),
              detail: "new",
              pick: () => add(referenceTo(item)),
            })),
          { label: `New ${kind.toLowerCase()}${search && ` “${search}”`}…`, pick: createNew },
        ]}
      />
      {text.trim() && !editing && (
        <p className="small unchosen">It is added once you choose one of the suggestions.</p>
      )}
      {pickExisting.error && <ErrorMessage message={pickExisting.error.message} />}
      {editing && (
        <RelatedDialog
          first={editing}
          onClose={() => setEditing(undefined)}
          onDone={(created) => {
            const isChange = related.includes(editing);
            addRelated(created, editing);
            add(referenceTo(created), isChange ? referenceTo(editing) : undefined);
            setEditing(undefined);
          }}
        />
      )}
    </>
  );
}

interface Props {
  kind: RecordKind;
  reference: string;
  unsaved?: RelatedRecord;
  onEdit: (related: RelatedRecord) => void;
  onRemove: () => void;
}

function Reference({ kind, reference, unsaved, onEdit, onRemove }: Props) {
  const [database] = useEditor().databases;
  const { data } = useQuery({
    queryKey: ["title", database, kind, reference],
    queryFn: async () => titleOf(recordOf(await readEntry(database, kind, reference))),
    enabled: !unsaved && kind !== "TECHNOLOGY",
  });
  const title = (unsaved ? titleOf(unsaved.record) : data) || reference;
  return (
    <li>
      {unsaved ? (
        <span>
          <LinkButton onClick={() => onEdit(unsaved)}>{title}</LinkButton>{" "}
          <span className="badge accent">new</span>
        </span>
      ) : (
        <span>{title}</span>
      )}
      <RemoveButton what={title} onClick={onRemove} />
    </li>
  );
}
