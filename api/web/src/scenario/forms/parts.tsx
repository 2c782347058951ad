import type { ReactNode } from "react";
import type { ChoicesInput } from "../../generated/graphql";
import { HtmlForm } from "../../ui/form";
import { formatNumber } from "../../ui/numbers";
import type { ProcessExchange } from "../lookUp";

export interface ChoiceFormProps {
  database: string;
  /** The key of the process to begin with, or "". */
  process: string;
  onAdd: (choices: ChoicesInput) => void;
}

interface ChoiceFormFrameProps {
  /** What the fields make, or else what they still lack. */
  choices: ChoicesInput | string;
  onAdd: ChoiceFormProps["onAdd"];
  children: ReactNode;
}

export function ChoiceForm({ choices, onAdd, children }: ChoiceFormFrameProps) {
  const isReady = typeof choices !== "string";
  return (
    <HtmlForm
      className="stack"
      onSubmit={() => {
        if (isReady) onAdd(choices);
      }}
    >
      {children}
      <div className="toolbar">
        <button type="submit" className="primary" disabled={!isReady}>
          Add the change
        </button>
        <span className="muted small" role="status">
          {!isReady && choices}
        </span>
      </div>
    </HtmlForm>
  );
}

export function exchangeOption(exchange: ProcessExchange) {
  const { position, flow, amount, unit, direction } = exchange;
  const size = amount === null ? "no amount" : `${formatNumber(amount)} ${unit}`;
  const side = { INPUT: " in", OUTPUT: " out", NON_FLOW: "" }[direction];
  return [String(position), `${flow.name} (${size}${side})`] as const;
}
