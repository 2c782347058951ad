import { toggleItem } from "../../lib/lists";
import { Checkbox } from "../../ui/form";
import { OptionList } from "../../ui/selects";
import { type ControlProps, useEditor, useFieldValue } from "../context";
import { asList, asText, fieldName, parentPath, withValues } from "../model/json";
import { Autocomplete } from "./Autocomplete";
import { FileInput } from "./FileInput";
import { References } from "./References";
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
        <OptionList options={choices.map((choice) => [choice.value, choice.label])} />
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

const ECOINVENT = ["Reliability", "Completeness", "Time", "Geography", "Technology", "Sample size"];

/** A pedigree's scores. Their places matter, so one that is not given is null. */
function PedigreeInput({ path, input }: ControlProps) {
  const [value, set] = useFieldValue(path);
  const system = asText(useFieldValue(`${parentPath(path)}.system`)[0]);
  const stated = asList(value);
  const length = Math.max(stated.length, system === "ecoinvent 2" ? 6 : 5);
  const score = (index: number, text: string) => {
    const scores = Array.from(
      { length: Math.max(stated.length, system.startsWith("ecoinvent") ? length : index + 1) },
      (_, position) => (position === index ? Number(text) || null : (stated[position] ?? null)),
    );
    set(scores.some(Boolean) ? scores : undefined);
  };
  return (
    <fieldset className="toolbar scores" aria-labelledby={`${input.id}-label`}>
      {[...Array(length).keys()].map((index) => (
        <label key={index} className="field">
          <span>{(system.startsWith("ecoinvent") && ECOINVENT[index]) || `No. ${index + 1}`}</span>
          <select
            value={asText(stated[index])}
            onChange={({ target }) => score(index, target.value)}
          >
            {[...new Set(["", "1", "2", "3", "4", "5", asText(stated[index])])].map((option) => (
              <option key={option}>{option}</option>
            ))}
          </select>
        </label>
      ))}
    </fieldset>
  );
}
