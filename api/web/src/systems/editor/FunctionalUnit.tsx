import { useId } from "react";
import { Button, Help, RemoveButton, TextField } from "../../ui";
import {
  FlowSelect,
  MemberName,
  MemberPicker,
  nameIn,
  Quantities,
  Section,
  STAGES,
  useExchanges,
} from "./parts";
import {
  type FlowRow,
  isNumber,
  removeRow,
  type SystemFormProps,
  updateRow,
  withId,
} from "./systemForm";

export function FunctionalUnit({ form: { unit, requirements }, change }: SystemFormProps) {
  const edit = (changes: Partial<typeof unit>) => change({ unit: { ...unit, ...changes } });
  const blank = { name: "", amount: "", unit: "" };
  return (
    <Section
      title={<Help term="functional unit">Functional unit</Help>}
      note="The service that results are for. Leave it empty for the reference flows themselves. A requirement, such as 300 lx of light, is what their performance is measured against."
    >
      <fieldset className="line" aria-label="Service">
        <TextField
          label="Function"
          placeholder="Such as: a yard lit for 50,000 h"
          value={unit.name}
          onChange={(name) => edit({ name })}
        />
        <TextField
          label="Amount"
          size="short"
          inputMode="decimal"
          aria-invalid={!isNumber(unit.amount)}
          value={unit.amount}
          onChange={(amount) => edit({ amount })}
        />
        <TextField
          label="Unit"
          size="short"
          placeholder="item"
          value={unit.unit}
          onChange={(unit) => edit({ unit })}
        />
      </fieldset>
      <Quantities
        kind="Requirement"
        rows={requirements}
        onChange={(requirements) => change({ requirements })}
      />
      <Button onClick={() => change({ requirements: [...requirements, withId(blank)] })}>
        Add a requirement
      </Button>
    </Section>
  );
}

export function ReferenceFlows(editing: SystemFormProps) {
  const { flows } = editing.form;
  const blank = { product: "", amount: "1", unit: "", stage: "", performance: [] };
  return (
    <Section
      title={<Help term="reference flow">Reference flows</Help>}
      note="The products that fulfil the function. With a performance, the amount is multiplied by what is required over what it delivers."
    >
      {flows.map((flow) => (
        <ReferenceFlow key={flow.id} flow={flow} {...editing} />
      ))}
      <MemberPicker
        {...editing}
        label="Add a reference flow"
        changesFor={(process) => ({ flows: [...flows, withId({ ...blank, process })] })}
      />
    </Section>
  );
}

function ReferenceFlow({ flow, form, change }: SystemFormProps & { flow: FlowRow }) {
  const units = useId();
  const edit = (changes: Partial<FlowRow>) =>
    change({ flows: updateRow(form.flows, flow.id, changes) });
  const { products } = useExchanges(form, flow.process);
  const product = flow.product
    ? products.find((exchange) => exchange.flow.key === flow.product)
    : products[0];
  const name = nameIn(form, flow.process);
  const unmet = form.requirements
    .filter((required) => !flow.performance.some((quantity) => quantity.name === required.name))
    .map(({ name, unit }) => ({ name, unit, amount: "" }));
  return (
    <fieldset className="stack tight inset" aria-label={name}>
      <div className="line">
        <MemberName form={form} member={flow.process} />
        <RemoveButton
          what={name}
          onClick={() => change({ flows: removeRow(form.flows, flow.id) })}
        />
      </div>
      <div className="line">
        {(products.length > 1 || (flow.product && products.length > 0 && !product)) && (
          <FlowSelect
            label="Product"
            none="Its reference flow"
            value={flow.product}
            exchanges={products}
            onChange={(product) => edit({ product })}
          />
        )}
        <TextField
          label="Amount or formula"
          value={flow.amount}
          onChange={(amount) => edit({ amount })}
        />
        <TextField
          label="Unit"
          size="short"
          list={units}
          placeholder={product?.unit}
          value={flow.unit}
          onChange={(unit) => edit({ unit })}
        />
        <TextField
          label="Stage"
          list={STAGES}
          value={flow.stage}
          onChange={(stage) => edit({ stage })}
        />
      </div>
      <datalist id={units}>
        {product?.flow.units.map((unit) => (
          <option key={unit} value={unit} />
        ))}
      </datalist>
      <Quantities
        kind="Performance"
        rows={flow.performance}
        onChange={(performance) => edit({ performance })}
      />
      {unmet.length > 0 && (
        <Button onClick={() => edit({ performance: [...flow.performance, ...unmet.map(withId)] })}>
          Add its performance
        </Button>
      )}
    </fieldset>
  );
}
