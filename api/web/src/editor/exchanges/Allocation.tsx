import { useEffect, useId, useRef } from "react";
import { formatNumber, inWords, joined } from "../../lib/format";
import { toggleItem } from "../../lib/lists";
import { Checkbox, OptionList } from "../../ui";
import { useEditor, useFieldValue } from "../context";
import { Disclosure } from "../fields/Disclosure";
import { Field } from "../fields/Field";
import { Notes } from "../fields/Notes";
import { SHARE } from "../model/amounts";
import { asList, asObjects, asText } from "../model/json";
import { valueAt } from "../model/paths";
import { flowOf, isProduct, keyOfFlow, rowIdOf, rowsOf, withSharesFollowing } from "../model/rows";
import { type Preview, previewedRows } from "../state/usePreview";
import { ItemList, ValueInput } from "./ItemList";

const METHODS = ["physical", "economic", "causal"].map(
  (method) => [method, inWords(method)] as const,
);

/** A new flow's key changes with its name, and the share that it was given goes along. */
function useFollowingShares(preview?: Preview) {
  const { record, update } = useEditor();
  const keys = useRef(new Map<string, string>());
  useEffect(() => {
    const before = keys.current;
    const products = [...previewedRows(preview)].filter(([, { row }]) => isProduct(row));
    const now = new Map(products.map(([rowId, { row }]) => [rowId, keyOfFlow(flowOf(row))]));
    keys.current = new Map([...before, ...now]);
    if (withSharesFollowing(record, before, now) !== record)
      update((current) => withSharesFollowing(current, before, now));
  }, [preview, record, update]);
}

export function Allocation({ preview }: { preview?: Preview }) {
  const { record, notes } = useEditor();
  useFollowingShares(preview);
  const isShared = rowsOf(record).filter(isProduct).length > 1;
  // A new flow has its key only once the server has named it.
  const flows = rowsOf(preview?.record ?? record)
    .filter(isProduct)
    .map(flowOf);
  const products = [...new Map(flows.map((flow) => [keyOfFlow(flow), asText(flow.name)]))];
  const general = asObjects(valueAt(preview?.record, "allocation.factors")).filter(
    ({ exchanges }) => !exchanges,
  );
  const sums = [...Map.groupBy(general, ({ method }) => asText(method))].map(
    ([method, factors]) =>
      `${method} ${formatNumber(factors.reduce((sum, { fraction }) => sum + Number(fraction), 0))}`,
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
        defaultOpen={isShared}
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
        <ItemList
          path="allocation.factors"
          what="share"
          blank={{ method: METHODS.some(([option]) => option === method) ? method : "physical" }}
          inLine={["method", "product", "fraction", "formula", "exchanges"]}
          line={(path) => (
            <>
              <FactorSelect
                path={`${path}.product`}
                label="Product"
                options={products}
                className="name"
              />
              <FactorSelect
                path={`${path}.method`}
                label="Method"
                options={METHODS}
                className="place"
              />
              <ValueInput path={path} preview={preview} label="Share" of={SHARE} />
              <Scope path={`${path}.exchanges`} />
            </>
          )}
          details={(path) => <CoveredExchanges path={`${path}.exchanges`} />}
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

function FactorSelect({ path, label, options, className }: ChoiceProps) {
  const [value, set] = useFieldValue(path);
  const isKnown = options.some(([option]) => option === value);
  return (
    <div className={className} data-field={path}>
      <select
        aria-label={label}
        aria-invalid={!isKnown}
        value={asText(value)}
        onChange={({ target }) => set(target.value)}
      >
        {!isKnown && (
          <option value={asText(value)}>
            {value ? "No longer one of them" : `Choose a ${label.toLowerCase()}`}
          </option>
        )}
        <OptionList options={options} />
      </select>
    </div>
  );
}

function Scope({ path }: { path: string }) {
  const { length } = asList(useFieldValue(path)[0]);
  return <span className="muted small scope">{length ? `of ${length}` : "of all"}</span>;
}

function CoveredExchanges({ path }: { path: string }) {
  const { record, form } = useEditor();
  const id = useId();
  const [value, set] = useFieldValue(path);
  const covered = asList(value);
  return (
    <fieldset className="field" data-field={path} aria-labelledby={id}>
      <span id={id}>Exchanges</span>
      <div className="covered">
        {rowsOf(record)
          .filter((row) => !isProduct(row))
          .map((row) => (
            <Checkbox
              key={rowIdOf(row)}
              label={joined([asText(flowOf(row).name), asList(flowOf(row).compartment).join("/")])}
              checked={covered.includes(rowIdOf(row))}
              onChange={() => set(toggleItem(covered, rowIdOf(row)))}
            />
          ))}
      </div>
      <p className="muted small">{form.at(path)?.help}</p>
    </fieldset>
  );
}
