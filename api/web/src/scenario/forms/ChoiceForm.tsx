import { type ReactNode, useId } from "react";
import { createPortal } from "react-dom";
import type { ChoicesInput } from "../../generated/graphql";
import { formatNumber } from "../../lib/format";
import type { ProcessExchange } from "../../process/lookup";
import { Button, HtmlForm, useModal } from "../../ui";

export interface ChoiceFormProps {
  database: string;
  /** The key of the process to begin with, or "". */
  process: string;
  onAdd: (choices: ChoicesInput) => void;
}

interface ChoiceFormFrameProps {
  /** The choices that the fields make, or else a message that says what is missing. */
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

interface DialogProps {
  title: string;
  onAdd: ChoiceFormProps["onAdd"];
  onClose: () => void;
  children: (add: ChoiceFormProps["onAdd"]) => ReactNode;
}

/** The dialog for adding a choice. It is a portal, since the editor may be inside a form. */
export function ChoiceDialog(props: DialogProps) {
  const dialog = useModal();
  const id = useId();
  return createPortal(
    <dialog
      ref={dialog}
      className="card choice-dialog"
      aria-labelledby={id}
      onClose={props.onClose}
      onSubmit={(event) => event.stopPropagation()}
    >
      <div className="stack">
        <div className="toolbar">
          <h2 id={id} className="grow">
            {props.title}
          </h2>
          <Button onClick={() => dialog.current?.close()}>Cancel</Button>
        </div>
        {props.children((choices) => {
          dialog.current?.close();
          props.onAdd(choices);
        })}
      </div>
    </dialog>,
    document.body,
  );
}
