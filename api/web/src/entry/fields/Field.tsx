import { useId } from "react";
import { Remove } from "../../ui/form";
import { useEdited, useValue } from "../context";
import type { FormField } from "../model/form";
import { ESSENTIAL } from "../model/steps";
import { isWithin, listOf, nameOf, pathTo } from "../model/values";
import { Control } from "./Control";
import { Disclosure } from "./Disclosure";
import { hasError, Notes } from "./Notes";

// Up to so many fields are all shown, unless some of them are essential and others not.
const FEW = 10;
const WIDE = ["name", "title", "description.technology.mathematical_model"];

export function usePathsIn(group: string, without: readonly string[] = []): string[] {
  const names = useEdited()
    .form.within(group)
    .map(({ path }) => nameOf(path));
  return names.filter((name) => !without.includes(name)).map((name) => pathTo(group, name));
}

/** The essential fields and those that the profile needs, and the others behind a button. */
export function FieldSet({ paths, also = [] }: { paths: readonly string[]; also?: string[] }) {
  const { form, kind } = useEdited();
  const isFirst = (path: string) =>
    also.includes(path) || form.needs(path) || ESSENTIAL[kind].includes(form.at(path)?.path ?? "");
  const isSplit =
    paths.length > FEW ||
    also.some((path) => paths.includes(path)) ||
    paths.some((path) => ESSENTIAL[kind].includes(path));
  const more = isSplit ? paths.filter((path) => !isFirst(path)) : [];
  const grid = (own: readonly string[]) => (
    <div className="field-grid">
      {own.map((path) => (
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
  const field = useEdited().form.at(path);
  if (!field) return null;
  return field.type === "GROUP" ? (
    <Group path={path} field={field} />
  ) : (
    <Plain path={path} field={field} />
  );
}

interface Props {
  path: string;
  field: FormField;
}

function Plain({ path, field }: Props) {
  const id = useId();
  const notes = useEdited().notes.filter((note) => isWithin(note.field, path));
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
  const { notes, form, kind, goTo } = useEdited();
  const [value, set] = useValue(path);
  const items = listOf(value);
  const isOpen = form.needs(path) || ESSENTIAL[kind].includes(field.path);
  return (
    <div data-field={path} data-wide className="group">
      <Disclosure title={field.label} paths={[path]} atFirst={isOpen}>
        <p className="muted small">
          {field.help} {field.isNeeded && <span className="badge accent">needed</span>}
        </p>
        <Notes notes={notes.filter((note) => note.field === path)} />
        {!field.isList && <Members group={path} />}
        {[...items.keys()].map((at) => (
          <div key={at} className="item stack tight" data-field={`${path}[${at}]`}>
            <Notes notes={notes.filter((note) => note.field === `${path}[${at}]`)} />
            <Members group={`${path}[${at}]`} />
            <Remove
              what={`${field.label.toLowerCase()} ${at + 1}`}
              onClick={() => set(items.toSpliced(at, 1))}
            />
          </div>
        ))}
        {field.isList && (
          <button
            type="button"
            className="add"
            aria-label={`Add to ${field.label.toLowerCase()}`}
            onClick={() => {
              set([...items, {}]);
              goTo(`${path}[${items.length}]`);
            }}
          >
            Add
          </button>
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

export function Members({ group }: { group: string }) {
  const [distribution] = useValue(`${group}.distribution`);
  const paths = usePathsIn(group);
  const names = `distribution ${PARAMETERS[String(distribution)] ?? ""}`.split(" ");
  return <FieldSet paths={paths} also={names.map((name) => pathTo(group, name))} />;
}
