import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { createPortal } from "react-dom";
import { ProcessPicker } from "../../analysis/ProcessPicker";
import { Choice } from "../../charts/controls";
import type { ChangeableFragment, ChoicesInput } from "../../generated/graphql";
import { formatNumber, Status } from "../../ui";
import type { FieldProps } from "../../ui/form";
import { type ChangeableExchange, useChangeable, useDatabases } from "../lookUp";
import { ProcessName } from "../Sentence";

export interface FormProps {
  database: string;
  /** The key of the process to begin with, or "". */
  process: string;
  onAdd: (choices: ChoicesInput) => void;
}

interface DialogProps {
  title: string;
  onAdd: FormProps["onAdd"];
  onClose: () => void;
  children: (add: FormProps["onAdd"]) => ReactNode;
}

/** Outside the page's own elements, since the editor may stand in a form. */
export function ChoiceDialog(props: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useEffect(() => dialog.current?.showModal(), []);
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
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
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

interface ChoiceFormProps {
  /** What the fields make, or else what they still lack. */
  made: ChoicesInput | string;
  onAdd: FormProps["onAdd"];
  children: ReactNode;
}

export function ChoiceForm({ made, onAdd, children }: ChoiceFormProps) {
  const isReady = typeof made !== "string";
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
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
    </form>
  );
}

interface SearchProps {
  label: string;
  database: string;
  initial?: string;
  /** The database to search at first. By default the first background, which has more to offer. */
  startIn?: string;
  onPick: (key: string) => void;
}

/** Finds a process in the database or one of its backgrounds. */
export function ProcessSearch({ label, database, initial, startIn, onPick }: SearchProps) {
  const databases = useDatabases(database);
  const [asked, setFrom] = useState(startIn ?? "");
  const from = databases.includes(asked) ? asked : (databases[1] ?? database);
  return (
    <div className="toolbar chart-controls">
      <ProcessPicker
        label={label}
        database={from}
        initial={initial}
        onPick={({ key }) => onPick(key)}
      />
      {databases.length > 1 && (
        <Choice label="From" value={from} options={databases} onChange={setFrom} />
      )}
    </div>
  );
}

export function ProcessField(props: FieldProps & Omit<SearchProps, "onPick">) {
  const { label, database, value, onChange, initial, startIn } = props;
  if (!value) return <ProcessSearch {...{ label, database, initial, startIn }} onPick={onChange} />;
  return (
    <div className="field">
      <span>{label}</span>
      <span>
        <ProcessName database={database} id={value} />{" "}
        <button
          type="button"
          className="link"
          aria-label={`Choose another: ${label}`}
          onClick={() => onChange("")}
        >
          Choose another
        </button>
      </span>
    </div>
  );
}

interface ForProcessProps {
  database: string;
  initial: string;
  label?: string;
  children: (process: ChangeableFragment) => ReactNode;
}

/** Asks for a process, and then shows fields that start afresh with each. */
export function ForProcess({ database, initial, label = "Process", children }: ForProcessProps) {
  const [key, setKey] = useState(initial);
  const query = useChangeable(database, key);
  return (
    <>
      <ProcessField
        label={label}
        database={database}
        startIn={database}
        value={key}
        onChange={setKey}
      />
      {key && (
        <Status key={key} query={query}>
          {children}
        </Status>
      )}
    </>
  );
}

export function exchangeOption(exchange: ChangeableExchange) {
  const { position, flow, amount, unit, direction } = exchange;
  const size = amount === null ? "no amount" : `${formatNumber(amount)} ${unit}`;
  const side = { INPUT: " in", OUTPUT: " out", NON_FLOW: "" }[direction];
  return [String(position), `${flow.name} (${size}${side})`] as const;
}
