import { useState } from "react";
import { uniqueByFlow } from "../../demand/products";
import type { ProcessWithExchangesFragment, RecyclingMethod } from "../../generated/graphql";
import { parseAmount } from "../../lib/format";
import type { ProcessExchange } from "../../process/lookup";
import {
  isMistyped,
  LinkButton,
  NumberField,
  optionalNumber,
  Select,
  WRITE_NUMBERS,
} from "../../ui";
import { ChoiceForm, type ChoiceFormProps } from "./ChoiceForm";
import { ForProcess, ProcessField } from "./ProcessField";

const METHODS = [
  ["CUT_OFF", "Cut-off"],
  ["CLOSED_LOOP", "Closed loop"],
  ["OPEN_LOOP", "Open loop, by number of uses"],
] as const;

const MEANINGS: Record<RecyclingMethod, string> = {
  CUT_OFF: "The material leaves with no burden, no credit and no treatment.",
  CLOSED_LOOP: "The material displaces a virgin input, or another process's product.",
  OPEN_LOOP: "With a share z recovered and u uses, the product carries 1 − z + z/u of the burden.",
};

const ELSEWHERE = "another process";
const NEW_USE = { share: "", materialYield: "", recycledAgain: "" };
type Use = typeof NEW_USE;

const options = (exchanges: ProcessExchange[]) =>
  uniqueByFlow(exchanges).map(({ flow }) => [flow.key, flow.name] as const);

export function RecyclingForm({ database, process, onAdd }: ChoiceFormProps) {
  return (
    <ForProcess database={database} initial={process}>
      {(details) => <RecyclingFields database={database} process={details} onAdd={onAdd} />}
    </ForProcess>
  );
}

function RecyclingFields(
  props: Omit<ChoiceFormProps, "process"> & { process: ProcessWithExchangesFragment },
) {
  const { database, process, onAdd } = props;
  const [method, setMethod] = useState<RecyclingMethod>("CUT_OFF");
  const [flow, setFlow] = useState("");
  const [replaces, setReplaces] = useState("");
  const [provider, setProvider] = useState("");
  const [ratio, setRatio] = useState("");
  const [recovery, setRecovery] = useState("");
  const [uses, setUses] = useState("");
  const [further, setFurther] = useState<Use[]>([]);
  // Some formats write a waste as a negative input.
  const recoverable = options(
    process.exchanges.filter(
      ({ role, amount }) =>
        role === "CO_PRODUCT" || role === "WASTE" || (role === "DEMAND" && (amount ?? 0) < 0),
    ),
  );
  const inputs = options(
    process.exchanges.filter(
      ({ direction, role }) => direction === "INPUT" && role !== "REFERENCE",
    ),
  );

  function toChoices() {
    const common = { process: process.key, method, flow };
    if (method === "OPEN_LOOP") {
      const figures = further.length ? further.flatMap(Object.values) : [uses];
      if ([recovery, ...figures].some(isMistyped)) return WRITE_NUMBERS;
      if (!flow && !recovery.trim()) return "Give the share recovered, or the recovered flow.";
      if (!further.length && !uses.trim()) return "Give the number of uses, or the further uses.";
      if (further.some(({ share }) => !share.trim())) return "Give each further use a share.";
      const furtherUses = further.map((use) => ({
        share: parseAmount(use.share),
        materialYield: optionalNumber(use.materialYield),
        recycledAgain: optionalNumber(use.recycledAgain),
      }));
      const count = further.length ? { furtherUses } : { uses: parseAmount(uses) };
      return { recycling: [{ ...common, recovery: optionalNumber(recovery), ...count }] };
    }
    if (!flow)
      return recoverable.length
        ? "Choose the recovered flow."
        : "It has no co-product or waste to recover.";
    if (method === "CUT_OFF") return { recycling: [common] };
    if (!(replaces === ELSEWHERE ? provider : replaces)) return "Choose what it displaces.";
    if (isMistyped(ratio)) return WRITE_NUMBERS;
    const displaced = replaces === ELSEWHERE ? { provider } : { replaces };
    return { recycling: [{ ...common, ...displaced, ratio: optionalNumber(ratio) }] };
  }

  return (
    <ChoiceForm choices={toChoices()} onAdd={onAdd}>
      <div className="field-row">
        <Select label="Method" value={method} options={METHODS} onChange={setMethod} />
        <Select
          label="Recovered flow"
          value={flow}
          options={
            method === "OPEN_LOOP"
              ? [["", "None: the product itself"], ...recoverable]
              : recoverable
          }
          onChange={setFlow}
        />
      </div>
      <p className="muted small">{MEANINGS[method]}</p>
      {method === "CLOSED_LOOP" && (
        <>
          <div className="field-row">
            <Select
              label="Displaces"
              value={replaces}
              options={[...inputs, [ELSEWHERE, "Another process's product…"]]}
              onChange={setReplaces}
            />
            <NumberField
              label="Displaced by one unit"
              placeholder="1"
              value={ratio}
              onChange={setRatio}
            />
          </div>
          {replaces === ELSEWHERE && (
            <ProcessField
              label="Its maker"
              database={database}
              value={provider}
              onChange={setProvider}
            />
          )}
        </>
      )}
      {method === "OPEN_LOOP" && (
        <>
          <div className="field-row">
            <NumberField
              label="Share recovered, from 0 to 1"
              placeholder={flow && "By the flow's amount"}
              value={recovery}
              onChange={setRecovery}
            />
            {!further.length && (
              <NumberField label="Uses, the first included" value={uses} onChange={setUses} />
            )}
          </div>
          <FurtherUses uses={further} onChange={setFurther} />
        </>
      )}
    </ChoiceForm>
  );
}

function FurtherUses({ uses, onChange }: { uses: Use[]; onChange: (uses: Use[]) => void }) {
  return (
    <>
      {[...uses.entries()].map(([place, use]) => {
        const field = (name: keyof Use, label: string, hint?: string) => (
          <NumberField
            label={label}
            placeholder={hint}
            value={use[name]}
            onChange={(text) => onChange(uses.with(place, { ...use, [name]: text }))}
          />
        );
        return (
          <fieldset key={place}>
            <legend>
              Further use {place + 1}{" "}
              <LinkButton className="small" onClick={() => onChange(uses.toSpliced(place, 1))}>
                Remove
              </LinkButton>
            </legend>
            <div className="field-row">
              {field("share", "Share of the material")}
              {field("materialYield", "Yield", "1")}
              {field("recycledAgain", "Share recycled again", "0")}
            </div>
          </fieldset>
        );
      })}
      <p>
        <LinkButton onClick={() => onChange([...uses, NEW_USE])}>Add a further use</LinkButton>{" "}
        <span className="muted small">
          to work out the number of uses from where the material goes
        </span>
      </p>
    </>
  );
}
