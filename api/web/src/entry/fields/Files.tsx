import { useState } from "react";
import { Attachment } from "../../process/documentation/references";
import { Remove } from "../../ui/form";
import { Failure } from "../../ui/Status";
import { type ControlProps, useEdited, useValue } from "../context";
import { type Fields, isFields, itemsOf, textOf, valueAt, withValue } from "../model/values";
import { sizeOf } from "../model/wording";

function attachmentOf(file: File): Promise<Fields> {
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

export function Files({ path, field, input }: ControlProps) {
  const { form, update } = useEdited();
  const [value, set] = useValue(path);
  const [refusal, setRefusal] = useState("");
  const files = isFields(value) ? [value] : itemsOf(value);
  const attach = async (file: File) => {
    if (file.size > form.largestAttachment * 1e6) {
      const limit = `the limit of ${form.largestAttachment} MB`;
      return setRefusal(`“${file.name}” is over ${limit}. Compress it, or cite it as a source.`);
    }
    try {
      const made = await attachmentOf(file);
      update((own) =>
        withValue(own, path, field.isList ? [...itemsOf(valueAt(own, path)), made] : made),
      );
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      setRefusal(`“${file.name}” cannot be read. Choose it again.`);
    }
  };
  return (
    <>
      {[...files.entries()].map(([at, { name, content }]) => (
        <div key={at} className="toolbar">
          <Attachment name={textOf(name)} content={textOf(content)} />
          {content && <span className="muted small">{sizeOf(textOf(content))}</span>}
          <Remove what={textOf(name)} onClick={() => set(files.toSpliced(at, 1))} />
        </div>
      ))}
      <input
        {...input}
        type="file"
        multiple={field.isList}
        onChange={({ target }) => {
          setRefusal("");
          for (const file of target.files ?? []) attach(file);
          target.value = "";
        }}
      />
      {refusal && <Failure message={refusal} />}
    </>
  );
}
