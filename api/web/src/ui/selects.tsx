import type { ReactNode } from "react";
import { formatPercent } from "../lib/format";
import { Button } from "./buttons";

interface SelectProps<Value> {
  label: string;
  value: Value;
  options: readonly Value[];
  name?: (value: Value) => string;
  onChange: (value: Value) => void;
}

/** A select with its label beside it. A value that is not among the options is added. */
export function InlineSelect<Value extends string | number>(props: SelectProps<Value>) {
  const { label, value, options, name = String, onChange } = props;
  const all = options.includes(value) ? options : [...options, value];
  return (
    <label className="choice">
      <span>{label}</span>
      <select
        value={value}
        onChange={(event) => onChange(all[event.target.selectedIndex] ?? value)}
      >
        <OptionList options={all.map((option) => [option, name(option)])} />
      </select>
    </label>
  );
}

export function CutoffSelect(props: Pick<SelectProps<number>, "value" | "onChange">) {
  return (
    <InlineSelect
      label="Hide below"
      options={[0, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1]}
      name={(share) => (share ? `${formatPercent(share)} of the total` : "Hide nothing")}
      {...props}
    />
  );
}

export function SegmentedControl<Value extends string>({ label, ...props }: SelectProps<Value>) {
  return (
    <fieldset className="chart-switch" aria-label={label}>
      <ToggleButtons {...props} />
    </fieldset>
  );
}

/** A button for each option, of which the chosen one is pressed. */
export function ToggleButtons<Value extends string | null>(
  props: Omit<SelectProps<Value>, "label" | "name"> & { name?: (value: Value) => ReactNode },
) {
  const { value, options, name = String, onChange } = props;
  return options.map((option) => (
    <Button key={String(option)} aria-pressed={option === value} onClick={() => onChange(option)}>
      {name(option)}
    </Button>
  ));
}

interface OptionListProps {
  options: readonly (readonly [string | number, ReactNode])[];
}

/** The `<option>` elements of a select, from pairs of a value and its label. */
export function OptionList({ options }: OptionListProps) {
  return options.map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));
}
