import { useId, useState } from "react";
import { useSearchParams } from "react-router";
import type { GlanceFragment, ProcessOutlineFragment } from "../generated/graphql";
import { Help, parseAmount, useUrlChange } from "../ui";
import { useDraft } from "../ui/draft";
import { inWords } from "../ui/words";
import { ALLOCATIONS } from "./allocations";
import { useDemand } from "./demand";
import { useResult } from "./results/useResult";

interface Props {
  products: ProcessOutlineFragment["products"];
  indicators: readonly { method: string; category: string }[];
  analysis: GlanceFragment | null | undefined;
}

export function DemandControls({ products, indicators, analysis }: Props) {
  const demand = useDemand();
  const change = useUrlChange();
  const id = useId();
  const choices = [...Map.groupBy(products, ({ flow }) => flow.key).values()].flatMap((same) =>
    same.slice(0, 1),
  );
  const product = demand.product
    ? choices.find(({ flow }) => [flow.key, flow.id, flow.name].includes(demand.product ?? ""))
    : products.find(({ role }) => role === "REFERENCE");
  const unit = demand.unit ?? analysis?.result.unit ?? product?.unit ?? "";
  const units = new Set([...(product ? [product.unit, ...product.flow.units] : []), unit]);
  if (products.length === 0) return null;

  return (
    <div className="demand">
      <Amount />
      <label className="field">
        <span>Unit</span>
        <select value={unit} onChange={(event) => change({ unit: event.target.value })}>
          {[...units].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </label>
      {(choices.length > 1 || !product) && (
        <label className="field wide">
          <span>Product</span>
          <select
            value={product?.flow.key ?? ""}
            onChange={(event) => change({ product: event.target.value, unit: null })}
          >
            {!product && <option value="">{analysis?.result.product.name ?? "Choose one"}</option>}
            {choices.map(({ flow }) => (
              <option key={flow.key} value={flow.key}>
                {flow.name}
              </option>
            ))}
          </select>
        </label>
      )}
      <div className="field">
        <span id={id}>
          <Help term="allocation">Allocation</Help>
        </span>
        <select
          aria-labelledby={id}
          value={demand.allocation}
          onChange={({ target }) =>
            change({ allocation: target.value === "DEFAULT" ? null : target.value.toLowerCase() })
          }
        >
          {ALLOCATIONS.map((method) => (
            <option key={method} value={method}>
              {inWords(method)}
            </option>
          ))}
        </select>
      </div>
      <MeasureChoice indicators={indicators} measure={analysis?.measure} />
    </div>
  );
}

function Amount() {
  const [parameters] = useSearchParams();
  const change = useUrlChange();
  const [draft, setDraft] = useDraft(
    parameters.get("amount") ?? "1",
    (amount) => change({ amount }),
    400,
  );
  return (
    <label className="field">
      <span>Amount</span>
      <input
        inputMode="decimal"
        autoComplete="off"
        value={draft}
        aria-invalid={Number.isNaN(parseAmount(draft))}
        onChange={(event) => setDraft(event.target.value)}
      />
    </label>
  );
}

interface MeasureProps {
  indicators: Props["indicators"];
  measure: GlanceFragment["measure"] | undefined;
}

function MeasureChoice({ indicators, measure }: MeasureProps) {
  const asked = useDemand().measure;
  const change = useUrlChange();
  const id = useId();
  // An inventory can have thousands of flows, so they are listed only once they may be wanted.
  const [wanted, setWanted] = useState(false);
  const inventory = useResult(wanted).data?.database?.process?.result?.inventory ?? [];
  const flows = wanted ? inventory.filter(({ flowId }) => flowId !== asked?.flow) : [];
  const category = asked?.category ?? measure?.name;
  const method = asked?.method ?? measure?.method;
  const place = indicators.findIndex((i) => i.category === category && i.method === method);
  const value = asked?.flow ? `flow:${asked.flow}` : String(place);
  const choose = (chosen: string) =>
    change(
      chosen.startsWith("flow:")
        ? { flow: chosen.slice("flow:".length), category: null, method: null }
        : {
            flow: null,
            category: indicators[Number(chosen)]?.category ?? null,
            method: indicators[Number(chosen)]?.method ?? null,
          },
    );

  return (
    <div className="field wide">
      <span id={id}>
        <Help term="measure">Measure</Help>
      </span>
      <select
        aria-labelledby={id}
        value={value}
        onFocus={() => setWanted(true)}
        onPointerEnter={() => setWanted(true)}
        onChange={(event) => choose(event.target.value)}
      >
        {value === "-1" && <option value="-1">{category ?? "Default"}</option>}
        {[...Map.groupBy(indicators.entries(), ([, { method }]) => method)].map(([name, group]) => (
          <optgroup key={name} label={name}>
            {group.map(([index, indicator]) => (
              <option key={index} value={index}>
                {indicator.category}
              </option>
            ))}
          </optgroup>
        ))}
        <optgroup label="One elementary flow">
          {asked?.flow && (
            <option value={value}>{measure?.flow ? measure.name : asked.flow}</option>
          )}
          {[...new Map(flows.map((flow) => [flow.flowId, flow])).values()].map((flow) => (
            <option key={flow.flowId} value={`flow:${flow.flowId}`}>
              {flow.name} ({flow.compartment})
            </option>
          ))}
        </optgroup>
      </select>
    </div>
  );
}
