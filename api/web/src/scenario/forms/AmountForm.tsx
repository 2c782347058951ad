import { useState } from "react";
import type { ProcessWithExchangesFragment } from "../../generated/graphql";
import { parseAmount } from "../../lib/format";
import { asOptions, NumberField, Select, WRITE_NUMBERS } from "../../ui";
import { ChoiceForm, type ChoiceFormProps, exchangeOption } from "./ChoiceForm";
import { ForProcess } from "./ProcessField";

export function AmountForm({ database, process, onAdd }: ChoiceFormProps) {
  return (
    <ForProcess database={database} initial={process}>
      {(details) => <AmountFields process={details} onAdd={onAdd} />}
    </ForProcess>
  );
}

interface AmountFieldsProps {
  process: ProcessWithExchangesFragment;
  onAdd: ChoiceFormProps["onAdd"];
}

function AmountFields({ process, onAdd }: AmountFieldsProps) {
  const [position, setPosition] = useState("");
  const [text, setText] = useState("");
  const [unit, setUnit] = useState("");
  const exchangeAt = (position: string) =>
    process.exchanges.find((e) => String(e.position) === position);
  const exchange = exchangeAt(position);
  const amount = parseAmount(text);

  function toChoices() {
    if (!exchange) return "Choose an exchange.";
    if (Number.isNaN(amount)) return WRITE_NUMBERS;
    const flow = exchange.flow.key;
    // A position does not outlast a new import, so it is given only where it has to be.
    const isRepeated = process.exchanges.filter((other) => other.flow.key === flow).length > 1;
    const place = isRepeated ? exchange.position : undefined;
    return { amounts: [{ process: process.key, flow, amount, unit, exchange: place }] };
  }
  function choose(position: string) {
    setPosition(position);
    setText(String(exchangeAt(position)?.amount ?? ""));
    setUnit(exchangeAt(position)?.unit ?? "");
  }

  return (
    <ChoiceForm choices={toChoices()} onAdd={onAdd}>
      <Select
        label="Exchange"
        value={position}
        options={process.exchanges.map(exchangeOption)}
        onChange={choose}
      />
      {exchange && (
        <>
          <div className="field-row">
            <NumberField label="New amount" value={text} onChange={setText} />
            <Select
              label="Unit"
              value={unit}
              options={asOptions(new Set([exchange.unit, ...exchange.flow.units]))}
              onChange={setUnit}
            />
          </div>
          <p className="muted small">
            As the dataset gives it: not allocated, and not scaled to the demand.
          </p>
        </>
      )}
    </ChoiceForm>
  );
}
