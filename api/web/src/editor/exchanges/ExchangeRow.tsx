import { inWords } from "../../lib/format";
import { Figure, LinkButton, OptionList } from "../../ui";
import { useEditor, useOpen } from "../context";
import { Autocomplete } from "../fields/Autocomplete";
import { hasError, Notes, SeverityCounts } from "../fields/Notes";
import { findFlows, matchingTerms } from "../fields/suggestions";
import { AMOUNT, amountText, convertRow, isConvertible, withAmount } from "../model/amounts";
import { asList, asObject, asText, type JsonObject } from "../model/json";
import { isAmong, isWithin, valueAt, withValue, withValues } from "../model/paths";
import { flowOf, formulaOf, keyOfFlow, rowIdOf, withoutRow } from "../model/rows";
import type { PreviewedRow } from "../state/usePreview";
import { ExchangeFields, useDetailPaths } from "./ExchangeFields";
import { RowButtons } from "./ItemList";

const ROLES: Record<string, Record<string, string>> = {
  input: { demand: "Input", reference: "Reference: treated", stock: "From stock" },
  output: {
    reference: "Reference product",
    co_product: "Co-product",
    waste: "Waste",
    avoided: "Avoided product",
    stock: "To stock",
  },
};
const UNIDENTIFIED = { id: undefined, reference_unit: undefined, has_derived_id: undefined };

interface Props {
  index: number;
  row: JsonObject;
  previewed?: PreviewedRow;
  onChanged: () => void;
}

export function ExchangeRow({ index, row, previewed, onChanged }: Props) {
  const { databases, form, notes: all, record, update } = useEditor();
  const path = `exchanges[${index}]`;
  const flow = flowOf(row);
  const isElementary = row.role === "elementary";
  const isNew = !flow.$stored && (!flow.id || !!(previewed?.hasNewFlow ?? flow.has_derived_id));
  const details = useDetailPaths(path).all;
  const [isOpen, setOpen] = useOpen(details);
  const notes = all.filter(({ field }) => isWithin(field, path));
  const hasErrorIn = (...names: string[]) =>
    hasError(notes.filter(({ field }) => names.some((name) => isWithin(field, `${path}.${name}`))));
  const change = (changed: (row: JsonObject) => JsonObject) => {
    onChanged();
    update((current) => withValue(current, path, changed(asObject(valueAt(current, path)))));
  };

  // A new name, compartment or kind makes a new flow, which keeps only what was typed.
  const asNewFlow = (values: JsonObject) => {
    const base = isNew ? flow : { kind: flow.kind, name: flow.name, compartment: flow.compartment };
    const next = withValues(base, { ...UNIDENTIFIED, ...values });
    return { flow: next, provider_id: flow.id ? undefined : row.provider_id };
  };
  const pick = ({ flow: picked }: { flow: JsonObject }) =>
    change((current) => {
      const unit = current.unit || picked.unit || picked.reference_unit;
      const provider_id = keyOfFlow(picked) === keyOfFlow(flow) ? current.provider_id : undefined;
      return withValues(current, { flow: picked, unit, provider_id });
    });
  const setUnit = (unit: string) =>
    change((current) =>
      withValues(current, {
        unit,
        ...(isNew && flow.id && !flow.properties ? asNewFlow({ unit: undefined }) : {}),
      }),
    );
  const setRole = (role: string) => {
    const isWaste = role === "waste" || (role === "reference" && row.direction === "input");
    change((current) =>
      withValues(current, {
        role,
        ...(isNew && asNewFlow({ kind: isWaste ? "waste" : undefined })),
      }),
    );
  };
  const kind = isElementary ? "ELEMENTARY" : row.role === "waste" ? "WASTE" : "PRODUCT";
  const direction = isElementary ? asText(row.direction) : undefined;
  const role = asText(row.role);
  const roles = { ...ROLES[asText(row.direction)] };
  roles[role] ??= inWords(role);
  const compartment = asList(flow.compartment).join("/");
  const setCompartment = (text: string) =>
    change((current) =>
      withValues(
        current,
        asNewFlow({ compartment: text ? text.split("/") : undefined, direction: undefined }),
      ),
    );
  const name = asText(flow.name);

  return (
    <fieldset
      className="exchange"
      data-field={path}
      data-role={role}
      aria-label={name || "New exchange"}
    >
      <div className="line">
        <div className="name" data-field={`${path}.flow.name ${path}.flow`}>
          <Autocomplete
            input={{
              "aria-label": "Flow",
              placeholder: "Search for a flow, or name a new one",
              title: name,
              "aria-invalid": hasErrorIn("flow.name"),
            }}
            text={name}
            onText={(name) => change((current) => withValues(current, asNewFlow({ name })))}
            remote={{
              key: [databases, kind, direction],
              find: (text: string) => findFlows(databases, text, kind, direction),
              onPick: pick,
            }}
          />
        </div>
        <RowButtons
          what={name || "this exchange"}
          isOpen={isOpen}
          onOpen={setOpen}
          onRemove={() => update((current) => withoutRow(current, rowIdOf(row)))}
        />
      </div>
      <div className="line" data-long={amountText(row, AMOUNT).length > 20}>
        <div className="amount" data-field={`${path}.amount ${path}.documentation.formula`}>
          <input
            aria-label="Amount"
            aria-invalid={hasErrorIn("amount", "documentation.formula")}
            placeholder="Amount or formula"
            autoComplete="off"
            spellCheck={false}
            value={amountText(row, AMOUNT)}
            onChange={({ target }) =>
              change((current) => withAmount(current, AMOUNT, target.value))
            }
          />
        </div>
        <div className="unit-choice" data-field={`${path}.unit ${path}.conversion`}>
          <Autocomplete
            input={{
              "aria-label": "Unit",
              placeholder: "Unit",
              "aria-invalid": hasErrorIn("unit"),
            }}
            text={asText(row.unit)}
            onText={setUnit}
            local={(text) => matchingTerms(form.at(`${path}.unit`)?.terms ?? [], text, setUnit)}
          />
        </div>
        {isElementary ? (
          <div className="place" data-field={`${path}.flow.compartment`}>
            <Autocomplete
              input={{
                "aria-label": "Compartment",
                placeholder: "Compartment",
                title: compartment,
                "aria-invalid": hasErrorIn("flow.compartment"),
              }}
              text={
                flow.id
                  ? compartment.replace(/^elementary flows?\/((emission|resource)\/)?/i, "")
                  : compartment
              }
              onText={setCompartment}
              local={(text) =>
                matchingTerms(
                  form.at(`${path}.flow.compartment`)?.terms ?? [],
                  text,
                  setCompartment,
                )
              }
            />
          </div>
        ) : (
          <div className="place" data-field={`${path}.role ${path}.direction`}>
            <select aria-label="Role" value={role} onChange={({ target }) => setRole(target.value)}>
              <OptionList options={Object.entries(roles)} />
            </select>
          </div>
        )}
      </div>
      <p className="worked small">
        {previewed && !hasErrorIn("amount", "documentation.formula") && (
          <ComputedAmount
            row={previewed.row}
            converts={!hasErrorIn("unit")}
            onConvert={
              isConvertible(row, previewed.row, record)
                ? (factor, unit) => change((current) => convertRow(current, factor, unit))
                : undefined
            }
          />
        )}
        {previewed?.hasNewFlow && name && (
          <span
            className="badge warning"
            title="The database has no such flow yet. Pick a suggestion if you mean one that it has."
          >
            New flow
          </span>
        )}
        {!isOpen && notes.length > 2 && <SeverityCounts notes={notes} inWords />}
      </p>
      <Notes
        notes={isOpen ? notes.filter(({ field }) => !isAmong(field, details)) : notes.slice(0, 2)}
        linksToField
        inRow
      />
      {isOpen && (
        <ExchangeFields
          path={path}
          row={row}
          resolvedFlow={previewed && flowOf(previewed.row)}
          hasNewFlow={isNew}
        />
      )}
    </fieldset>
  );
}

interface ComputedAmountProps {
  /** The exchange in the server's preview. */
  row: JsonObject;
  /** Whether its unit converts. */
  converts: boolean;
  onConvert?: (factor: number, unit: string) => void;
}

/** Shows a formula's value, and the amount converted to the flow's reference unit. */
function ComputedAmount({ row, converts, onConvert }: ComputedAmountProps) {
  const { amount, unit, conversion } = row;
  const reference = asText(flowOf(row).reference_unit);
  if (typeof amount !== "number") return null;
  const isConverted = converts && unit !== reference;
  if (!isConverted && !formulaOf(row)) return null;
  return (
    <>
      <output aria-label="Value" aria-live="off">
        {formulaOf(row) && "= "}
        <Figure value={amount} unit={asText(unit)} />
        {isConverted && " = "}
        {isConverted && <Figure value={amount * Number(conversion)} unit={reference} />}
      </output>
      {isConverted && onConvert && (
        <LinkButton onClick={() => onConvert(Number(conversion), reference)}>
          Convert to {reference}
        </LinkButton>
      )}
    </>
  );
}
