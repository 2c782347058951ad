import { useId, useState } from "react";
import { useProcessName } from "../../scenario/lookUp";
import { Remove } from "../../ui/form";
import { joined } from "../../ui/words";
import { useEdited, useValue } from "../context";
import { findProcesses } from "../fields/finding";
import { Notes } from "../fields/Notes";
import { Suggest } from "../fields/Suggest";
import { keyOfFlow } from "../model/rows";
import { type Fields, textOf } from "../model/values";

export function Provider({ path, flow }: { path: string; flow: Fields }) {
  const { databases, form, record, notes } = useEdited();
  const id = useId();
  const [value, set] = useValue(path);
  const [text, setText] = useState("");
  const named = useProcessName(databases[0], textOf(value)).data;
  const key = flow.id ? keyOfFlow(flow) : undefined;
  const onPick = (found: { value: string; id: string }) => {
    setText("");
    // Ids may repeat, so our own format names a provider by its key.
    set((record.format ?? "native") === "native" ? found.value : found.id);
  };
  return (
    <div className="field" data-field={path}>
      <label htmlFor={id}>Provider</label>
      {value && (
        <ul className="plain chosen">
          <li>
            <span>{named ? joined([named.name, named.location]) : textOf(value)}</span>
            <Remove what="the provider" onClick={() => set(undefined)} />
          </li>
        </ul>
      )}
      <Suggest
        input={{ id, placeholder: "Choose one that has this flow, or search" }}
        text={text}
        onText={setText}
        finder={{
          key: ["providers", databases, key],
          find: (own: string) => findProcesses(databases, own, key),
          onPick,
        }}
      />
      <p className="muted small">{form.at(path)?.help}</p>
      <Notes notes={notes.filter(({ field }) => field === path)} />
    </div>
  );
}
