import { useState } from "react";
import type { CheckedValueFieldsFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { formatNumber, parseAmount } from "../../lib/format";
import { useWithBackgrounds } from "../../process/lookup";
import {
  asOptions,
  Empty,
  isMistyped,
  NumberField,
  SegmentedControl,
  Select,
  Status,
  TextField,
  WRITE_NUMBERS,
} from "../../ui";
import { ChoiceForm, type ChoiceFormProps } from "./ChoiceForm";
import { ForProcess } from "./ProcessField";

const GlobalParameters = graphql(`
  query GlobalParameters($database: String!) {
    database(name: $database) { parameters { ...CheckedValueFields } }
  }
`);

export function ParameterForm({ database, process, onAdd }: ChoiceFormProps) {
  const [owner, setOwner] = useState(process ? "Of one process" : "Global");
  return (
    <>
      <SegmentedControl
        label="Whose parameter"
        value={owner}
        options={["Of one process", "Global"]}
        onChange={setOwner}
      />
      {owner === "Global" ? (
        <Global database={database} onAdd={onAdd} />
      ) : (
        <ForProcess database={database} initial={process}>
          {({ key, formulas }) => (
            <ParameterFields process={key} parameters={formulas.parameters} onAdd={onAdd} />
          )}
        </ForProcess>
      )}
    </>
  );
}

function Global({ database, onAdd }: Omit<ChoiceFormProps, "process">) {
  const databases = useWithBackgrounds(database);
  const [from, setFrom] = useState(database);
  const query = useGraphql(GlobalParameters, { database: from });
  return (
    <>
      {databases.length > 1 && (
        <Select label="From" value={from} options={asOptions(databases)} onChange={setFrom} />
      )}
      <Status key={from} query={query}>
        {(data) => (
          <ParameterFields process="" parameters={data.database?.parameters ?? []} onAdd={onAdd} />
        )}
      </Status>
    </>
  );
}

interface Props extends Omit<ChoiceFormProps, "database"> {
  parameters: readonly CheckedValueFieldsFragment[];
}

export function ParameterFields({ process, parameters, onAdd }: Props) {
  const [name, setName] = useState(parameters.length === 1 ? (parameters[0]?.name ?? "") : "");
  const [value, setValue] = useState("");
  const [formula, setFormula] = useState("");
  if (!parameters.length) {
    return (
      <Empty>
        {process ? "It has no parameters of its own." : "There are no global parameters."}
      </Empty>
    );
  }
  const options = parameters.map(({ name, stored, unit }) => {
    const current = stored === null ? "no value" : `${formatNumber(stored)} ${unit}`.trim();
    return [name, `${name} (${current})`] as const;
  });

  function toChoices() {
    if (!name) return "Choose a parameter.";
    const hasValue = value.trim() !== "";
    const hasFormula = formula.trim() !== "";
    if (hasValue === hasFormula) return "Give either a value or a formula.";
    if (isMistyped(value)) return WRITE_NUMBERS;
    const change = hasValue ? { value: parseAmount(value) } : { formula };
    return { parameters: [{ process, name, ...change }] };
  }

  return (
    <ChoiceForm choices={toChoices()} onAdd={onAdd}>
      <Select label="Parameter" value={name} options={options} onChange={setName} />
      <div className="field-row">
        <NumberField label="New value" value={value} onChange={setValue} />
        <TextField label="Or a formula" value={formula} onChange={setFormula} />
      </div>
    </ChoiceForm>
  );
}
