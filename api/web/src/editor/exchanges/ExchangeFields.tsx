import { useId, useState } from "react";
import { Link } from "react-router";
import { counted, joined } from "../../lib/format";
import { useProcessName } from "../../process/lookup";
import { flowPath } from "../../routes/paths";
import { LinkButton, RemoveButton } from "../../ui";
import { useEditor, useFieldValue } from "../context";
import { Autocomplete } from "../fields/Autocomplete";
import { Disclosure } from "../fields/Disclosure";
import { Field, FieldSet, usePathsIn } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { findProcesses } from "../fields/suggestions";
import { asText, type JsonObject } from "../model/json";
import { fieldName, isAmong } from "../model/paths";
import { flowOf, keyOfFlow, rowsOf, withProvenanceOf } from "../model/rows";

const IN_THE_ROW = ["flow", "direction", "role", "amount", "unit", "provider_id", "documentation"];
const FIRST = ["comment", "uncertainty"];

/** Lists the paths of the exchange's fields that are shown under "Details". */
export function useDetailPaths(path: string) {
  const ofExchange = [
    ...usePathsIn(`${path}.documentation`, ["formula"]),
    ...usePathsIn(path, IN_THE_ROW),
  ];
  const ofFlow = usePathsIn(`${path}.flow`, ["name", "compartment", "kind", "direction"]);
  return { ofExchange, ofFlow, all: [...ofExchange, ...ofFlow, `${path}.provider_id`] };
}

interface Props {
  path: string;
  row: JsonObject;
  /** Its flow as the server's preview resolved it. */
  resolvedFlow?: JsonObject;
  hasNewFlow: boolean;
}

export function ExchangeFields({ path, row, resolvedFlow = flowOf(row), hasNewFlow }: Props) {
  const { databases, notes, record, update } = useEditor();
  const { ofExchange, ofFlow } = useDetailPaths(path);
  const rows = rowsOf(record);
  const lacking = rows.filter((other) => withProvenanceOf(other, row) !== other).length;
  const share = () =>
    update((current) => ({
      ...current,
      exchanges: rowsOf(current).map((other) => withProvenanceOf(other, row)),
    }));
  return (
    <div className="stack details">
      {["demand", "waste", "avoided"].includes(asText(row.role)) && (
        <ProviderField path={`${path}.provider_id`} flow={resolvedFlow} />
      )}
      {FIRST.map((name) => (
        <Field key={name} path={`${path}.${name}`} />
      ))}
      <FieldSet paths={ofExchange.filter((field) => !FIRST.includes(fieldName(field)))} />
      {lacking > 0 && (
        <LinkButton className="small" onClick={share}>
          Copy its sources, periods and kind of data to the {counted(lacking, "exchange")} where any
          is blank
        </LinkButton>
      )}
      {hasNewFlow ? (
        <Disclosure title="About the flow" paths={ofFlow} defaultOpen>
          <FieldSet paths={ofFlow} />
        </Disclosure>
      ) : (
        <div className="stack tight" data-field={ofFlow.join(" ")}>
          <Link target="_blank" to={flowPath(databases[0], keyOfFlow(resolvedFlow))}>
            The flow is shared, and is changed on its own page
          </Link>
          <Notes notes={notes.filter(({ field }) => isAmong(field, ofFlow))} />
        </div>
      )}
    </div>
  );
}

function ProviderField({ path, flow }: { path: string; flow: JsonObject }) {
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
