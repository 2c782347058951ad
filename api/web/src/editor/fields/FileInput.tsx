import { useState } from "react";
import { Attachment } from "../../process/documentation/parts";
import { RemoveButton } from "../../ui/buttons";
import { ErrorMessage } from "../../ui/Status";
import { type ControlProps, useEditor, useFieldValue } from "../context";
import { formatFileSize } from "../model/describeValue";
import { asObjects, asText, isObject, type JsonObject, valueAt, withValue } from "../model/json";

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

export function FileInput({ path, field, input }: ControlProps) {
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
