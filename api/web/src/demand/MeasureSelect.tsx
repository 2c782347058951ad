import { useId, useState } from "react";
import type { FootprintSummaryFragment } from "../generated/graphql";
import { useUrlChange } from "../lib/urlState";
import { useResult } from "../process/results/useResult";
import { inventoryKey } from "../records/flowKey";
import { Help, OptionList } from "../ui";
import { useDemand } from "./demand";

interface Props {
  indicators: readonly { method: string; category: string }[];
  measure: FootprintSummaryFragment["measure"] | undefined;
}

export function MeasureSelect({ indicators, measure }: Props) {
  const requested = useDemand().measure;
  const change = useUrlChange();
  const id = useId();
  // An inventory can have thousands of flows, so they are listed only once they may be wanted.
  const [wanted, setWanted] = useState(false);
  const inventory = useResult(wanted).data?.database?.process?.result?.inventory ?? [];
  const others = wanted ? inventory.filter((row) => inventoryKey(row) !== requested?.flow) : [];
  const flows = new Map(others.map((row) => [inventoryKey(row), row]));
  const category = requested?.category ?? measure?.name;
  const method = requested?.method ?? measure?.method;
  const selected = indicators.findIndex((i) => i.category === category && i.method === method);
  const value = requested?.flow ? `flow:${requested.flow}` : String(selected);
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
            <OptionList options={group.map(([index, indicator]) => [index, indicator.category])} />
          </optgroup>
        ))}
        <optgroup label="One elementary flow">
          {requested?.flow && (
            <option value={value}>{measure?.flow ? measure.name : requested.flow}</option>
          )}
          {[...flows].map(([key, { name, compartment, unit }]) => (
            <option key={key} value={`flow:${key}`}>
              {name} ({compartment}), in {unit}
            </option>
          ))}
        </optgroup>
      </select>
    </div>
  );
}
