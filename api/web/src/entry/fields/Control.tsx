import { Tick } from "../../ui/form";
import { toggleItem } from "../../ui/rows";
import { type ControlProps, useEdited, useValue } from "../context";
import { listOf, nameOf, textOf, withValues } from "../model/values";
import { Files } from "./Files";
import { References } from "./References";
import { Scores } from "./Scores";
import { Suggest } from "./Suggest";
import { suggestionsFor } from "./suggestions";

const YES_NO = [
  { value: "true", label: "Yes" },
  { value: "false", label: "No" },
];

/** The input that suits a field. */
export function Control(props: ControlProps) {
  const { path, field, input } = props;
  const [value, set] = useValue(path);
  if (field.refersTo) return <References {...props} kind={field.refersTo} />;
  if (field.type === "FILE") return <Files {...props} />;
  if (nameOf(path) === "scores") return <Scores {...props} />;
  if (field.type === "CHOICE" && field.isList) return <Ticks {...props} />;
  if (field.type === "CHOICE" || field.type === "BOOLEAN") {
    const isChoice = field.type === "CHOICE";
    // A product system has an editor of its own, and "default" is what a request says, not a process.
    const choices = (isChoice ? field.choices : YES_NO).filter(
      (own) => !["composite", "default"].includes(own.value) || own.value === value,
    );
    const choose = (text: string) =>
      set(text === field.default || !text ? undefined : isChoice ? text : text === "true");
    return (
      <select
        {...input}
        value={textOf(value) || field.default}
        onChange={({ target }) => choose(target.value)}
      >
        {!field.default && <option value="">Not stated</option>}
        {choices.map((own) => (
          <option key={own.value} value={own.value}>
            {own.label}
          </option>
        ))}
      </select>
    );
  }
  const text = Array.isArray(value) ? value.join("\n") : textOf(value);
  if (field.isList || field.type === "LONG_TEXT" || text.includes("\n")) {
    return (
      <textarea
        {...input}
        rows={field.isList ? 1 : 2}
        placeholder={field.terms.map((term) => term.label).join(", ")}
        value={text}
        onChange={({ target }) => set(target.value)}
      />
    );
  }
  return <Line {...props} />;
}

function Line({ path, field, input }: ControlProps) {
  const edited = useEdited();
  const [value, set] = useValue(path);
  if (edited.kind === "FLOW" && path === "unit") {
    // Its quantity is part of its key, and its properties are stated for this unit.
    const change = (unit: string) =>
      edited.update((own) => withValues(own, { unit, reference_unit: undefined }));
    if (edited.isPublished)
      return <input {...input} readOnly value={textOf(value || edited.record.reference_unit)} />;
    return (
      <Suggest
        input={input}
        text={textOf(value)}
        onText={change}
        {...suggestionsFor(field, edited, change)}
      />
    );
  }
  return (
    <Suggest
      input={input}
      text={textOf(value)}
      onText={set}
      {...suggestionsFor(field, edited, set)}
    />
  );
}

function Ticks({ path, field, input }: ControlProps) {
  const [value, set] = useValue(path);
  const ticked = listOf(value);
  return (
    <fieldset className="toolbar" aria-labelledby={`${input.id}-label`}>
      {field.choices.map((own) => (
        <Tick
          key={own.value}
          label={own.label}
          checked={ticked.includes(own.value)}
          onChange={() => set(toggleItem(ticked, own.value))}
        />
      ))}
    </fieldset>
  );
}
