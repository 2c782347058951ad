interface Props<Value> {
  legend: string;
  type: "radio" | "checkbox";
  options: readonly { value: Value; label: string; meaning: string }[];
  chosen: readonly Value[];
  onPick: (value: Value) => void;
}

export function Options<Value extends string>(props: Props<Value>) {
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
