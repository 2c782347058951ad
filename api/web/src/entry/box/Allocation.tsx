import { useId } from "react";
import { Tick } from "../../ui/form";
import { formatNumber } from "../../ui/numbers";
import { toggleItem } from "../../ui/rows";
import { inWords, joined } from "../../ui/words";
import { useEdited, useValue } from "../context";
import { Disclosure } from "../fields/Disclosure";
import { Field } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { flowOf, isProduct, keyOfFlow, markOf, rowsOf } from "../model/rows";
import { SHARE } from "../model/typed";
import { itemsOf, listOf, textOf, valueAt } from "../model/values";
import type { Preview } from "../usePreview";
import { Items, ValueInput } from "./Items";

const METHODS = ["physical", "economic", "causal"].map((own) => [own, inWords(own)] as const);

export function Allocation({ preview }: { preview?: Preview }) {
  const { record, notes } = useEdited();
  const isShared = rowsOf(record).filter(isProduct).length > 1;
  // A new flow has its key only once the server has named it.
  const flows = rowsOf(preview?.record ?? record)
    .filter(isProduct)
    .map(flowOf);
  const products = [...new Map(flows.map((flow) => [keyOfFlow(flow), textOf(flow.name)]))];
  const general = itemsOf(valueAt(preview?.record, "allocation.factors")).filter(
    ({ exchanges }) => !exchanges,
  );
  const sums = [...Map.groupBy(general, ({ method }) => textOf(method))].map(
    ([method, own]) =>
      `${method} ${formatNumber(own.reduce((sum, { fraction }) => sum + Number(fraction), 0))}`,
  );
  const method = valueAt(record, "allocation.default");
  return (
    <section
      className={isShared ? "card" : undefined}
      data-field="allocation"
      aria-label="Allocation"
    >
      <Disclosure
        key={String(isShared)}
        title="Allocation"
        paths={["allocation"]}
        atFirst={isShared}
      >
        <p className="muted small">
          With several products, give each its share of the burden. The shares of one method add up
          to 1.
          {sums.length > 0 && ` Now: ${sums.join(", ")}.`}
        </p>
        <Notes notes={notes.filter(({ field }) => field === "allocation")} />
        <div className="field-grid">
          <Field path="allocation.default" />
        </div>
        <Items
          path="allocation.factors"
          what="share"
          blank={{ method: METHODS.some(([own]) => own === method) ? method : "physical" }}
          inLine={["method", "product", "fraction", "formula", "exchanges"]}
          line={(path) => (
            <>
              <Choice
                path={`${path}.product`}
                label="Product"
                options={products}
                className="name"
              />
              <Choice path={`${path}.method`} label="Method" options={METHODS} className="place" />
              <ValueInput path={path} preview={preview} label="Share" of={SHARE} />
              <Scope path={`${path}.exchanges`} />
            </>
          )}
          details={(path) => <Covered path={`${path}.exchanges`} />}
        />
      </Disclosure>
    </section>
  );
}

interface ChoiceProps {
  path: string;
  label: string;
  options: readonly (readonly [string, string])[];
  className: string;
}

function Choice({ path, label, options, className }: ChoiceProps) {
  const [value, set] = useValue(path);
  const isKnown = options.some(([own]) => own === value);
  return (
    <div className={className} data-field={path}>
      <select
        aria-label={label}
        aria-invalid={!isKnown}
        value={textOf(value)}
        onChange={({ target }) => set(target.value)}
      >
        {!isKnown && (
          <option value={textOf(value)}>
            {value ? "No longer one of them" : `Choose a ${label.toLowerCase()}`}
          </option>
        )}
        {options.map(([own, name]) => (
          <option key={own} value={own}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}

function Scope({ path }: { path: string }) {
  const { length } = listOf(useValue(path)[0]);
  return <span className="muted small scope">{length ? `of ${length}` : "of all"}</span>;
}

function Covered({ path }: { path: string }) {
  const { record, form } = useEdited();
  const id = useId();
  const [value, set] = useValue(path);
  const covered = listOf(value);
  return (
    <fieldset className="field" data-field={path} aria-labelledby={id}>
      <span id={id}>Exchanges</span>
      <div className="covered">
        {rowsOf(record)
          .filter((row) => !isProduct(row))
          .map((row) => (
            <Tick
              key={markOf(row)}
              label={joined([textOf(flowOf(row).name), listOf(flowOf(row).compartment).join("/")])}
              checked={covered.includes(markOf(row))}
              onChange={() => set(toggleItem(covered, markOf(row)))}
            />
          ))}
      </div>
      <p className="muted small">{form.at(path)?.help}</p>
    </fieldset>
  );
}
