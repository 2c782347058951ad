import { useId, useState } from "react";
import { useProcessName } from "../../scenario/lookUp";
import { RemoveButton } from "../../ui/form";
import { joined } from "../../ui/words";
import { useEditor, useFieldValue } from "../context";
import { findProcesses } from "../fields/finding";
import { Notes } from "../fields/Notes";
import { Autocomplete } from "../fields/Suggest";
import { keyOfFlow } from "../model/rows";
import { asText, type JsonObject } from "../model/values";

export function ProviderField({ path, flow }: { path: string; flow: JsonObject }) {
  const { databases, form, record, notes } = useEditor();
  const id = useId();
  const [value, set] = useFieldValue(path);
  const [text, setText] = useState("");
  const named = useProcessName(databases[0], asText(value)).data;
  const key = flow.id ? keyOfFlow(flow) : undefined;
  const onPick = (provider: { value: string; id: string }) => {
    setText("");
    // Ids may repeat, so our own format names a provider by its key.
    set((record.format ?? "native") === "native" ? provider.value : provider.id);
  };
  return (
    <div className="field" data-field={path}>
      <label htmlFor={id}>Provider</label>
      {value && (
        <ul className="plain chosen">
          <li>
            <span>{named ? joined([named.name, named.location]) : asText(value)}</span>
            <RemoveButton what="the provider" onClick={() => set(undefined)} />
          </li>
        </ul>
      )}
      <Autocomplete
        input={{ id, placeholder: "Choose one that has this flow, or search" }}
        text={text}
        onText={setText}
        remote={{
          key: ["providers", databases, key],
          find: (search: string) => findProcesses(databases, search, key),
          onPick,
        }}
      />
      <p className="muted small">{form.at(path)?.help}</p>
      <Notes notes={notes.filter(({ field }) => field === path)} />
    </div>
  );
}
