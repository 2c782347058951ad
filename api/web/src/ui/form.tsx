import type { ComponentProps, SyntheticEvent } from "react";
import { parseAmount } from "../lib/format";
import { OptionList } from "./selects";

export interface FieldProps<Value = string> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

type TextFieldProps = Omit<ComponentProps<"input">, "onChange" | "size"> & {
  label: string;
  size?: "short" | "long";
  onChange: (text: string) => void;
};

export function TextField({ label, size, onChange, ...input }: TextFieldProps) {
  return (
    <label className="field" data-size={size}>
      <span>{label}</span>
      <input autoComplete="off" {...input} onChange={(event) => onChange(event.target.value)} />
    </label>
  );
}

export const WRITE_NUMBERS = "Write numbers like 1500, 0.5 or 2e3.";
export const isMistyped = (text: string) => text.trim() !== "" && Number.isNaN(parseAmount(text));
export const optionalNumber = (text: string) => (text.trim() ? parseAmount(text) : undefined);

export function NumberField(props: TextFieldProps & { value: string }) {
  return <TextField inputMode="decimal" aria-invalid={isMistyped(props.value)} {...props} />;
}

export function TextArea(
  props: Pick<TextFieldProps, "label" | "placeholder" | "onChange"> & { value: string },
) {
  const { label, onChange, ...area } = props;
  return (
    <label className="field" data-size="long">
      <span>{label}</span>
      <textarea rows={2} {...area} onChange={(event) => onChange(event.target.value)} />
    </label>
  );
}

/** Options for `Select` that show their own values. */
export const asOptions = (values: Iterable<string>) =>
  [...values].map((value) => [value, value] as const);

export function Select<Value extends string>(
  props: FieldProps<Value> & { options: readonly (readonly [Value, string])[] },
) {
  const { label, value, options, onChange } = props;
  return (
    <label className="field">
      <span>{label}</span>
      <select value={value} onChange={(event) => onChange(event.target.value as Value)}>
        {!options.some(([option]) => option === value) && <option value={value}>Choose one</option>}
        <OptionList options={options} />
      </select>
    </label>
  );
}

interface OptionsProps<Value> {
  legend: string;
  type: "radio" | "checkbox";
  options: readonly { value: Value; label: string; meaning: string }[];
  chosen: readonly Value[];
  onPick: (value: Value) => void;
}

export function OptionGroup<Value extends string>(props: OptionsProps<Value>) {
  const { legend, type, options, chosen, onPick } = props;
  return (
    <fieldset className="field options">
      <legend>{legend}</legend>
      {options.map(({ value, label, meaning }) => (
        <label key={value}>
          <input
            type={type}
            name={legend}
            checked={chosen.includes(value)}
            onChange={() => onPick(value)}
          />
          <span>
            {label} <span className="muted small">{meaning}</span>
          </span>
        </label>
      ))}
    </fieldset>
  );
}

export function Checkbox(props: {
  label: string;
  checked: boolean;
  onChange: (is: boolean) => void;
}) {
  return (
    <label className="tick">
      <input
        type="checkbox"
        checked={props.checked}
        onChange={(event) => props.onChange(event.target.checked)}
      />
      {props.label}
    </label>
  );
}

/** A form whose submission calls `onSubmit` and does not load another page. */
export function HtmlForm(props: ComponentProps<"form"> & { onSubmit: () => void }) {
  const { onSubmit, ...form } = props;
  const submit = (event: SyntheticEvent) => {
    event.preventDefault();
    onSubmit();
  };
  return <form {...form} onSubmit={submit} />;
}

/** The search box that filters a list on the page. */
export function FilterInput({ label, onChange, ...input }: Omit<TextFieldProps, "size">) {
  return (
    <input
      type="search"
      aria-label={label}
      {...input}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}
