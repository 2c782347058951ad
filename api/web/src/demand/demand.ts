import { useMemo } from "react";
import { useSearchParams } from "react-router";
import type { AllocationMethod, ChoicesInput, MeasureInput } from "../generated/graphql";
import { parseAmount } from "../lib/format";
import { withoutEmpty } from "../routes/paths";
import { readChoices } from "../scenario/choices";

export interface Demand {
  database: string;
  process: string;
  product: string | null;
  amount: number;
  unit: string | null;
  allocation: AllocationMethod;
  /** The name of a saved scenario. */
  scenario: string | null;
  /** Changes on top of it. */
  choices: ChoicesInput | null;
  measure: MeasureInput | null;
}

/** The parameters of the address that make up a demand. */
const DEMAND_PARAMETERS = [
  "database",
  "process",
  "product",
  "amount",
  "unit",
  "allocation",
  "scenario",
  "choices",
  "category",
  "method",
  "flow",
];

export function readMeasure(parameters: URLSearchParams): MeasureInput | null {
  const flow = parameters.get("flow");
  const category = parameters.get("category");
  if (flow) return { flow };
  return category ? { category, method: parameters.get("method") } : null;
}

/** A wrong value is passed on to be refused, never replaced by a default. */
export function useDemand(): Demand {
  const [parameters] = useSearchParams();
  return useMemo(
    () => ({
      database: parameters.get("database") ?? "",
      process: parameters.get("process") ?? "",
      product: parameters.get("product"),
      amount: parseAmount(parameters.get("amount") ?? "1"),
      unit: parameters.get("unit"),
      allocation: (parameters.get("allocation") ?? "DEFAULT").toUpperCase() as AllocationMethod,
      scenario: parameters.get("scenario") || null,
      choices: readChoices(parameters.get("choices")),
      measure: readMeasure(parameters),
    }),
    [parameters],
  );
}

/** The address of a tab, with the demand and without the state of the tab that is open. */
export function useTabPath(): (tab: string, changes?: Record<string, string>) => string {
  const [parameters] = useSearchParams();
  return (tab, changes = {}) => {
    const demandParameters = [...parameters].filter(([name]) => DEMAND_PARAMETERS.includes(name));
    const stated = withoutEmpty({ ...Object.fromEntries(demandParameters), ...changes });
    return `/process/${tab}?${new URLSearchParams(stated)}`;
  };
}

export const ALLOCATIONS: readonly AllocationMethod[] = [
  "DEFAULT",
  "NONE",
  "PHYSICAL",
  "ECONOMIC",
  "CAUSAL",
  "SUBSTITUTION",
];
