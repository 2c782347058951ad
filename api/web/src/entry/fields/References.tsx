import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import type { RecordKind } from "../../generated/graphql";
import { LinkButton, Remove } from "../../ui/form";
import { fits } from "../../ui/rows";
import { Failure } from "../../ui/Status";
import { type ControlProps, useEdited, useValue } from "../context";
import { listOf, textOf, valueAt, withValue } from "../model/values";
import { type Related, recordIn, referenceTo, titleOf } from "../model/work";
import { readEntry } from "../queries";
import { type FoundRecord, findRecords } from "./finding";
import { Suggest } from "./Suggest";

/** A random UUID. The browser's own function is missing where a page is served without TLS. */
function newId(): string {
  return "10000000-1000-4000-8000-100000000000".replace(/[018]/g, (digit) => {
    const [random = 0] = crypto.getRandomValues(new Uint8Array(1));
    return (digit === "8" ? 8 + (random % 4) : random % 16).toString(16);
  });
}

/** Sources, actors or technologies: those that exist, and new ones that are saved with the process. */
export function References({ path, field, input, kind }: ControlProps & { kind: RecordKind }) {
  const { databases, related, relate, update, RelatedDialog } = useEdited();
  const [value, set] = useValue(path);
  const [text, setText] = useState("");
  const [making, setMaking] = useState<Related>();
  const references = (field.isList ? listOf(value) : value ? [value] : []).map(textOf);
  const unsaved = related.filter((own) => own.kind === kind);
  const add = (reference: string, replaced?: string) => {
    setText("");
    update((own) => {
      const others = listOf(valueAt(own, path)).filter((r) => r !== replaced && r !== reference);
      return withValue(own, path, field.isList ? [...others, reference] : reference);
    });
  };
  // A process can refer only to records of its own database, so a background's is copied.
  const take = useMutation({
    mutationFn: async ({ database, value }: FoundRecord) => {
      if (database !== databases[0])
        relate({ kind, record: recordIn(await readEntry(database, kind, value)) });
      add(value);
    },
  });
  const make = () => {
    const named = { [kind === "SOURCE" ? "title" : "name"]: text.trim() };
    setMaking({ kind, record: kind === "TECHNOLOGY" ? named : { ...named, id: newId() } });
  };
  return (
    <>
      {references.length > 0 && (
        <ul className="plain chosen">
          {[...references.entries()].map(([at, reference]) => (
            <Reference
              key={at}
              kind={kind}
              reference={reference}
              unsaved={unsaved.find((own) => referenceTo(own) === reference)}
              onEdit={setMaking}
              onRemove={() => set(field.isList ? references.toSpliced(at, 1) : undefined)}
            />
          ))}
        </ul>
      )}
      <Suggest
        input={{ ...input, placeholder: "Search, or name a new one" }}
        text={text}
        onText={setText}
        finder={{
          key: [databases, kind],
          find: (own) => findRecords(databases, kind, own),
          onPick: take.mutate,
        }}
        known={(sought) => [
          ...unsaved
            .filter(({ record }) => fits([titleOf(record)], sought))
            .map((own) => ({
              label: titleOf(own.record),
              detail: "new",
              pick: () => add(referenceTo(own)),
            })),
          { label: `New ${kind.toLowerCase()}${sought && ` “${sought}”`}…`, pick: make },
        ]}
      />
      {text.trim() && !making && (
        <p className="small unchosen">It is added once you choose one of the suggestions.</p>
      )}
      {take.error && <Failure message={take.error.message} />}
      {making && (
        <RelatedDialog
          first={making}
          onClose={() => setMaking(undefined)}
          onDone={(made) => {
            const isChange = related.includes(making);
            relate(made, making);
            add(referenceTo(made), isChange ? referenceTo(making) : undefined);
            setMaking(undefined);
          }}
        />
      )}
    </>
  );
}

interface Props {
  kind: RecordKind;
  reference: string;
  unsaved?: Related;
  onEdit: (related: Related) => void;
  onRemove: () => void;
}

function Reference({ kind, reference, unsaved, onEdit, onRemove }: Props) {
  const [database] = useEdited().databases;
  const { data } = useQuery({
    queryKey: ["title", database, kind, reference],
    queryFn: async () => titleOf(recordIn(await readEntry(database, kind, reference))),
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
      <Remove what={title} onClick={onRemove} />
    </li>
  );
}
