import { useId } from "react";
import { Button, RemoveButton } from "../../ui";
import { useEditor, useFieldValue } from "../context";
import type { FieldDefinition } from "../model/formSchema";
import { asList } from "../model/json";
import { fieldName, isWithin, joinPath } from "../model/paths";
import { ESSENTIAL } from "../model/steps";
import { Control } from "./Control";
import { Disclosure } from "./Disclosure";
import { hasError, Notes } from "./Notes";

// A group of up to this many fields is shown whole, unless only some are essential.
const FEW = 10;
const WIDE = ["name", "title", "description.technology.mathematical_model"];

export function usePathsIn(group: string, without: readonly string[] = []): string[] {
  const names = useEditor()
    .form.within(group)
    .map(({ path }) => fieldName(path));
  return names.filter((name) => !without.includes(name)).map((name) => joinPath(group, name));
}

/** Renders the essential and required fields, and the others behind a "More" button. */
export function FieldSet({ paths, also = [] }: { paths: readonly string[]; also?: string[] }) {
  const { form, kind } = useEditor();
  const isFirst = (path: string) =>
    also.includes(path) ||
    form.isRequired(path) ||
    ESSENTIAL[kind].includes(form.at(path)?.path ?? "");
  const isSplit =
    paths.length > FEW ||
    also.some((path) => paths.includes(path)) ||
    paths.some((path) => ESSENTIAL[kind].includes(path));
  const more = isSplit ? paths.filter((path) => !isFirst(path)) : [];
  const grid = (fieldPaths: readonly string[]) => (
    <div className="field-grid">
      {fieldPaths.map((path) => (
        <Field key={path} path={path} />
      ))}
    </div>
  );
  if (more.length === paths.length) return grid(paths);
  const labels = more.slice(0, 3).map((path) => form.at(path)?.label.toLowerCase());
  return (
    <>
      {grid(paths.filter((path) => !more.includes(path)))}
      {more.length > 0 && (
        <Disclosure title={`More: ${labels.join(", ")}${more.length > 3 ? "…" : ""}`} paths={more}>
          {grid(more)}
        </Disclosure>
      )}
    </>
  );
}

export function Field({ path }: { path: string }) {
  const field = useEditor().form.at(path);
  if (!field) return null;
  return field.type === "GROUP" ? (
    <Group path={path} field={field} />
  ) : (
    <SingleField path={path} field={field} />
  );
}

interface Props {
  path: string;
  field: FieldDefinition;
}

function SingleField({ path, field }: Props) {
  const id = useId();
  const notes = useEditor().notes.filter((note) => isWithin(note.field, path));
  const isWide = field.type === "LONG_TEXT" || field.type === "FILE" || WIDE.includes(field.path);
  const hint =
    field.type === "DATE"
      ? " Such as 2024, 2024-03 or 2024-03-31."
      : field.isList && field.type === "TEXT" && !field.refersTo
        ? " One on each line."
        : "";
  return (
    <div className="field" data-field={path} data-wide={isWide}>
      <span>
        <label id={`${id}-label`} htmlFor={id}>
          {field.label}
        </label>
        {field.isNeeded && <span className="badge accent">needed</span>}
      </span>
      <Control
        path={path}
        field={field}
        input={{
          id,
          "aria-describedby": `${id}-help ${id}-notes`,
          "aria-invalid": hasError(notes),
        }}
      />
      <p id={`${id}-help`} className="muted small">
        {field.help}
        {hint}
      </p>
      <Notes id={`${id}-notes`} notes={notes} />
    </div>
  );
}

function Group({ path, field }: Props) {
  const { notes, form, kind, goTo } = useEditor();
  const [value, set] = useFieldValue(path);
  const items = asList(value);
  const isOpen = form.isRequired(path) || ESSENTIAL[kind].includes(field.path);
  return (
    <div data-field={path} data-wide className="group">
      <Disclosure title={field.label} paths={[path]} defaultOpen={isOpen}>
        <p className="muted small">
          {field.help} {field.isNeeded && <span className="badge accent">needed</span>}
        </p>
        <Notes notes={notes.filter((note) => note.field === path)} />
        {!field.isList && <GroupFields group={path} />}
        {[...items.keys()].map((index) => (
          <div key={index} className="item stack tight" data-field={`${path}[${index}]`}>
            <Notes notes={notes.filter((note) => note.field === `${path}[${index}]`)} />
            <GroupFields group={`${path}[${index}]`} />
            <RemoveButton
              what={`${field.label.toLowerCase()} ${index + 1}`}
              onClick={() => set(items.toSpliced(index, 1))}
            />
          </div>
        ))}
        {field.isList && (
          <Button
            className="add"
            aria-label={`Add to ${field.label.toLowerCase()}`}
            onClick={() => {
              set([...items, {}]);
              goTo(`${path}[${items.length}]`);
            }}
          >
            Add
          </Button>
        )}
      </Disclosure>
    </div>
  );
}

/** The fields that each distribution uses. */
const PARAMETERS: Record<string, string> = {
  lognormal: "sigma",
  normal: "sd",
  triangular: "minimum mode maximum",
  uniform: "minimum maximum",
  beta: "minimum mode maximum",
  gamma: "shape scale minimum",
  binomial: "trials probability",
};

export function GroupFields({ group }: { group: string }) {
  const [distribution] = useFieldValue(`${group}.distribution`);
  const paths = usePathsIn(group);
  const names = `distribution ${PARAMETERS[String(distribution)] ?? ""}`.split(" ");
  return <FieldSet paths={paths} also={names.map((name) => joinPath(group, name))} />;
}
