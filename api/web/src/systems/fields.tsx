import type { ComponentProps } from "react";

type Props = Omit<ComponentProps<"input">, "onChange" | "size"> & {
  label: string;
  size?: "short" | "long";
  onChange: (text: string) => void;
};

export function TextField({ label, size, onChange, ...input }: Props) {
  return (
    <label className="field" data-size={size}>
      <span>{label}</span>
      <input autoComplete="off" {...input} onChange={(event) => onChange(event.target.value)} />
    </label>
  );
}

export function LongText(
  props: Pick<Props, "label" | "placeholder" | "onChange"> & { value: string },
) {
  const { label, onChange, ...area } = props;
  return (
    <label className="field" data-size="long">
      <span>{label}</span>
      <textarea rows={2} {...area} onChange={(event) => onChange(event.target.value)} />
    </label>
  );
}

export function Tick(props: { label: string; checked: boolean; onChange: (is: boolean) => void }) {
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

export function Remove({ what, onClick }: { what: string; onClick: () => void }) {
  return (
    <button type="button" className="link remove" aria-label={`Remove ${what}`} onClick={onClick}>
      Remove
    </button>
  );
}
