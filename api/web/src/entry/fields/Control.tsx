import { Checkbox } from "../../ui/form";
import { toggleItem } from "../../ui/rows";
import { type ControlProps, useEditor, useFieldValue } from "../context";
import { asList, asText, fieldName, withValues } from "../model/values";
import { FileInput } from "./Files";
import { References } from "./References";
import { PedigreeInput } from "./Scores";
import { Autocomplete } from "./Suggest";
import { suggestionsFor } from "./suggestions";

const YES_NO = [
  { value: "true", label: "Yes" },
  { value: "false", label: "No" },
];

/** The input that suits a field. */
export function Control(props: ControlProps) {
  const { path, field, input } = props;
  const [value, set] = useFieldValue(path);
  if (field.refersTo) return <References {...props} kind={field.refersTo} />;
  if (field.type === "FILE") return <FileInput {...props} />;
  if (fieldName(path) === "scores") return <PedigreeInput {...props} />;
  if (field.type === "CHOICE" && field.isList) return <Checkboxes {...props} />;
  if (field.type === "CHOICE" || field.type === "BOOLEAN") {
    const isChoice = field.type === "CHOICE";
    // A product system has an editor of its own, and "default" is what a request says, not a process.
    const choices = (isChoice ? field.choices : YES_NO).filter(
      (choice) => !["composite", "default"].includes(choice.value) || choice.value === value,
    );
    const choose = (text: string) =>
      set(text === field.default || !text ? undefined : isChoice ? text : text === "true");
    return (
      <select
        {...input}
        value={asText(value) || field.default}
        onChange={({ target }) => choose(target.value)}
      >
        {!field.default && <option value="">Not stated</option>}
        {choices.map((choice) => (
          <option key={choice.value} value={choice.value}>
            {choice.label}
          </option>
        ))}
      </select>
    );
  }
  const text = Array.isArray(value) ? value.join("\n") : asText(value);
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
  return <TextControl {...props} />;
}

function TextControl({ path, field, input }: ControlProps) {
  const editor = useEditor();
  const [value, set] = useFieldValue(path);
  if (editor.kind === "FLOW" && path === "unit") {
    // Its quantity is part of its key, and its properties are stated for this unit.
    const change = (unit: string) =>
      editor.update((current) => withValues(current, { unit, reference_unit: undefined }));
    if (editor.isPublished)
      return <input {...input} readOnly value={asText(value || editor.record.reference_unit)} />;
    return (
      <Autocomplete
        input={input}
        text={asText(value)}
        onText={change}
        {...suggestionsFor(field, editor, change)}
      />
    );
  }
  return (
    <Autocomplete
      input={input}
      text={asText(value)}
      onText={set}
      {...suggestionsFor(field, editor, set)}
    />
  );
}

function Checkboxes({ path, field, input }: ControlProps) {
  const [value, set] = useFieldValue(path);
  const ticked = asList(value);
  return (
    <fieldset className="toolbar" aria-labelledby={`${input.id}-label`}>
      {field.choices.map((choice) => (
        <Checkbox
          key={choice.value}
          label={choice.label}
          checked={ticked.includes(choice.value)}
          onChange={() => set(toggleItem(ticked, choice.value))}
        />
      ))}
    </fieldset>
  );
}
