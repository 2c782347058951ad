import { graphql, useGraphql } from "../../graphql/client";
import { Figure } from "../../ui";
import { useEditor, useFieldValue } from "../context";
import { Disclosure } from "../fields/Disclosure";
import { PARAMETER } from "../model/amounts";
import { asText } from "../model/json";
import type { Preview } from "../state/usePreview";
import { ItemList, ValueInput } from "./ItemList";

const SharedParameters = graphql(`
  query SharedParameters($database: String!) {
    database(name: $database) { parameters { name value } }
  }
`);

export function Parameters({ preview }: { preview?: Preview }) {
  return (
    <section className="card stack tight" aria-label="Parameters">
      <h2>Parameters</h2>
      <p className="muted small">
        Named numbers for the formulas, such as an efficiency or an emission factor.
      </p>
      <ItemList
        path="parameters"
        what="parameter"
        blank={{}}
        inLine={["name", "value", "formula", "unit"]}
        line={(path) => (
          <>
            <TextInput path={`${path}.name`} label="Name" className="place" />
            <ValueInput path={path} preview={preview} label="Value" of={PARAMETER} />
            <TextInput path={`${path}.unit`} label="Unit" className="unit-choice" />
          </>
        )}
      />
      <Disclosure title="How to write a formula" paths={[]}>
        <FormulaHelp />
      </Disclosure>
    </section>
  );
}

function TextInput({ path, label, className }: { path: string; label: string; className: string }) {
  const [value, set] = useFieldValue(path);
  return (
    <div className={className} data-field={path}>
      <input
        aria-label={label}
        placeholder={label}
        autoComplete="off"
        spellCheck={false}
        value={asText(value)}
        onChange={({ target }) => set(target.value)}
      />
    </div>
  );
}

function FormulaHelp() {
  const [database] = useEditor().databases;
  const shared = useGraphql(SharedParameters, { database }).data?.database?.parameters ?? [];
  return (
    <ul className="small formula-help">
      <li>
        Use numbers with a point, names, brackets and <code>+ - * / ^</code>, as in{" "}
        <code>165 * fuel</code>.
      </li>
      <li>
        Functions include <code>sqrt</code>, <code>exp</code>, <code>ln</code>, <code>min</code> and{" "}
        <code>max</code>. Arguments are parted by a semicolon, and <code>if(test; then; else)</code>{" "}
        chooses from a table.
      </li>
      <li>
        A formula gives a plain number, in the unit beside it. For a factor in pounds per MMBtu,
        multiply it by the fuel in MMBtu and give the unit <code>lb</code>. A parameter’s unit is
        only a note.
      </li>
      <li>To use one amount in another, give it a “Name in formulas” under its details.</li>
      {shared.length > 0 && (
        <li>
          The database also has{" "}
          {shared.slice(0, 40).map(({ name, value }, index) => (
            <span key={name}>
              {index > 0 && ", "}
              <code>{name}</code> = <Figure value={value} />
            </span>
          ))}
          {shared.length > 40 && " and others"}.
        </li>
      )}
    </ul>
  );
}
