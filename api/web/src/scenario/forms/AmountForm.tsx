import { useState } from "react";
import type { ChangeableFragment } from "../../generated/graphql";
import { NumberField, named, Select, WRITE_NUMBERS } from "../../ui/form";
import { parseAmount } from "../../ui/numbers";
import { ForProcess } from "./ProcessField";
import { ChoiceForm, exchangeOption, type FormProps } from "./parts";

export function AmountForm({ database, process, onAdd }: FormProps) {
  return (
    <ForProcess database={database} initial={process}>
      {(found) => <Fields process={found} onAdd={onAdd} />}
    </ForProcess>
  );
}

function Fields({ process, onAdd }: { process: ChangeableFragment; onAdd: FormProps["onAdd"] }) {
  const [position, setPosition] = useState("");
  const [text, setText] = useState("");
  const [unit, setUnit] = useState("");
  const at = (position: string) => process.exchanges.find((e) => String(e.position) === position);
  const exchange = at(position);
  const amount = parseAmount(text);

  function made() {
    if (!exchange) return "Choose an exchange.";
    if (Number.isNaN(amount)) return WRITE_NUMBERS;
    const flow = exchange.flow.key;
    // A position does not outlast a new import, so it is given only where it has to be.
    const isRepeated = process.exchanges.filter((each) => each.flow.key === flow).length > 1;
    const place = isRepeated ? exchange.position : undefined;
    return { amounts: [{ process: process.key, flow, amount, unit, exchange: place }] };
  }
  function choose(position: string) {
    setPosition(position);
    setText(String(at(position)?.amount ?? ""));
    setUnit(at(position)?.unit ?? "");
  }

  return (
    <ChoiceForm made={made()} onAdd={onAdd}>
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
              options={named(new Set([exchange.unit, ...exchange.flow.units]))}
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
