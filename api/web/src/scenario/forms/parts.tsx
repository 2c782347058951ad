import type { ReactNode } from "react";
import type { ChoicesInput } from "../../generated/graphql";
import { HtmlForm } from "../../ui/form";
import { formatNumber } from "../../ui/numbers";
import type { ChangeableExchange } from "../lookUp";

export interface FormProps {
  database: string;
  /** The key of the process to begin with, or "". */
  process: string;
  onAdd: (choices: ChoicesInput) => void;
}

interface ChoiceFormProps {
  /** What the fields make, or else what they still lack. */
  made: ChoicesInput | string;
  onAdd: FormProps["onAdd"];
  children: ReactNode;
}

export function ChoiceForm({ made, onAdd, children }: ChoiceFormProps) {
  const isReady = typeof made !== "string";
  return (
    <HtmlForm
      className="stack"
      onSubmit={() => {
        if (isReady) onAdd(made);
      }}
    >
      {children}
      <div className="toolbar">
        <button type="submit" className="primary" disabled={!isReady}>
          Add the change
        </button>
        <span className="muted small" role="status">
          {!isReady && made}
        </span>
      </div>
    </HtmlForm>
  );
}

export function exchangeOption(exchange: ChangeableExchange) {
  const { position, flow, amount, unit, direction } = exchange;
  const size = amount === null ? "no amount" : `${formatNumber(amount)} ${unit}`;
  const side = { INPUT: " in", OUTPUT: " out", NON_FLOW: "" }[direction];
  return [String(position), `${flow.name} (${size}${side})`] as const;
}
