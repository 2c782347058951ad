import { useState } from "react";
import { toggleItem } from "../../lib/lists";
import { Attachment } from "../../process/documentation/parts";
import { Checkbox, ErrorMessage, OptionList, RemoveButton } from "../../ui";
import { type ControlProps, useEditor, useFieldValue } from "../context";
import { formatFileSize } from "../model/describeValue";
import { asList, asObjects, asText, isObject, type JsonObject } from "../model/json";
import { fieldName, parentPath, valueAt, withValue, withValues } from "../model/paths";
import { Autocomplete } from "./Autocomplete";
import { References } from "./References";
import { suggestionsFor } from "./suggestions";

const YES_NO = [
  { value: "true", label: "Yes" },
  { value: "false", label: "No" },
];

/** Renders the input that suits a field's type. */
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
    // A flow's key and properties depend on its unit, so a published flow's unit is fixed.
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

/** Edits a pedigree's scores. They are positional, so a missing one is null. */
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

function attachmentOf(file: File): Promise<JsonObject> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onerror = () => reject(reader.error);
    reader.onload = () => {
      const address = String(reader.result);
      const content = file.size ? address.slice(address.lastIndexOf(",") + 1) : "";
      resolve({ name: file.name, media_type: file.type || "application/octet-stream", content });
    };
    reader.readAsDataURL(file);
  });
}

function FileInput({ path, field, input }: ControlProps) {
  const { form, update } = useEditor();
  const [value, set] = useFieldValue(path);
  const [problem, setProblem] = useState("");
  const files = isObject(value) ? [value] : asObjects(value);
  const attach = async (file: File) => {
    if (file.size > form.largestAttachment * 1e6) {
      const limit = `the limit of ${form.largestAttachment} MB`;
      return setProblem(`“${file.name}” is over ${limit}. Compress it, or cite it as a source.`);
    }
    try {
      const attachment = await attachmentOf(file);
      update((current) =>
        withValue(
          current,
          path,
          field.isList ? [...asObjects(valueAt(current, path)), attachment] : attachment,
        ),
      );
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      setProblem(`“${file.name}” cannot be read. Choose it again.`);
    }
  };
  return (
    <>
      {[...files.entries()].map(([index, { name, content }]) => (
        <div key={index} className="toolbar">
          <Attachment name={asText(name)} content={asText(content)} />
          {content && <span className="muted small">{formatFileSize(asText(content))}</span>}
          <RemoveButton what={asText(name)} onClick={() => set(files.toSpliced(index, 1))} />
        </div>
      ))}
      <input
        {...input}
        type="file"
        multiple={field.isList}
        onChange={({ target }) => {
          setProblem("");
          for (const file of target.files ?? []) attach(file);
          target.value = "";
        }}
      />
      {problem && <ErrorMessage message={problem} />}
    </>
  );
}
