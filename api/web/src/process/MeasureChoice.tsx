import { useId, useState } from "react";
import { inventoryKey } from "../entities/flowKey";
import type { GlanceFragment } from "../generated/graphql";
import { Help } from "../ui/Help";
import { useUrlChange } from "../ui/urlState";
import { useDemand } from "./demand";
import { useResult } from "./results/useResult";

interface Props {
  indicators: readonly { method: string; category: string }[];
  measure: GlanceFragment["measure"] | undefined;
}

export function MeasureChoice({ indicators, measure }: Props) {
  const asked = useDemand().measure;
  const change = useUrlChange();
  const id = useId();
  // An inventory can have thousands of flows, so they are listed only once they may be wanted.
  const [wanted, setWanted] = useState(false);
  const inventory = useResult(wanted).data?.database?.process?.result?.inventory ?? [];
  const others = wanted ? inventory.filter((row) => inventoryKey(row) !== asked?.flow) : [];
  const flows = new Map(others.map((row) => [inventoryKey(row), row]));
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
