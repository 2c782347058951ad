import { inWords } from "../../ui/words";
import { isAmong, useEdited, useOpen } from "../context";
import { findFlows } from "../fields/finding";
import { hasError, Notes, Tally } from "../fields/Notes";
import { Suggest } from "../fields/Suggest";
import { termsLike } from "../fields/suggestions";
import { flowOf, keyOfFlow, markOf, withoutRow } from "../model/rows";
import { AMOUNT, amountText, converted, isConvertible, withAmount } from "../model/typed";
import {
  type Fields,
  fieldsOf,
  isWithin,
  listOf,
  textOf,
  valueAt,
  withValue,
  withValues,
} from "../model/values";
import { ExchangeDetails, useDetails } from "./ExchangeDetails";
import { Outcome } from "./Outcome";
import { RowButtons } from "./RowButtons";
import type { Worked } from "./worked";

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
  at: number;
  row: Fields;
  worked?: Worked;
  onChanged: () => void;
}

export function Exchange({ at, row, worked, onChanged }: Props) {
  const { databases, form, notes: all, record, update } = useEdited();
  const path = `exchanges[${at}]`;
  const flow = flowOf(row);
  const isNatural = row.role === "elementary";
  const isNew = !flow.$stored && (!flow.id || !!(worked?.hasNewFlow ?? flow.has_derived_id));
  const details = useDetails(path).all;
  const [isOpen, setOpen] = useOpen(details);
  const notes = all.filter(({ field }) => isWithin(field, path));
  const faulty = (...names: string[]) =>
    hasError(notes.filter(({ field }) => names.some((own) => isWithin(field, `${path}.${own}`))));
  const change = (changed: (row: Fields) => Fields) => {
    onChanged();
    update((now) => withValue(now, path, changed(fieldsOf(valueAt(now, path)))));
  };

  // Another name, compartment or kind is another flow, which takes over only what was typed for it.
  const describe = (values: Fields) => {
    const kept = isNew ? flow : { kind: flow.kind, name: flow.name, compartment: flow.compartment };
    const next = withValues(kept, { ...UNIDENTIFIED, ...values });
    return { flow: next, provider_id: flow.id ? undefined : row.provider_id };
  };
  const pick = ({ flow: picked }: { flow: Fields }) =>
    change((now) => {
      const unit = now.unit || picked.unit || picked.reference_unit;
      const provider_id = keyOfFlow(picked) === keyOfFlow(flow) ? now.provider_id : undefined;
      return withValues(now, { flow: picked, unit, provider_id });
    });
  const setUnit = (unit: string) =>
    change((now) =>
      withValues(now, {
        unit,
        ...(isNew && flow.id && !flow.properties ? describe({ unit: undefined }) : {}),
      }),
    );
  const setRole = (role: string) => {
    const isWaste = role === "waste" || (role === "reference" && row.direction === "input");
    change((now) =>
      withValues(now, { role, ...(isNew && describe({ kind: isWaste ? "waste" : undefined })) }),
    );
  };
  const kind = isNatural ? "ELEMENTARY" : row.role === "waste" ? "WASTE" : "PRODUCT";
  const way = isNatural ? textOf(row.direction) : undefined;
  const role = textOf(row.role);
  const roles = { ...ROLES[textOf(row.direction)] };
  roles[role] ??= inWords(role);
  const compartment = listOf(flow.compartment).join("/");
  const setCompartment = (text: string) =>
    change((now) =>
      withValues(
        now,
        describe({ compartment: text ? text.split("/") : undefined, direction: undefined }),
      ),
    );
  const name = textOf(flow.name);

  return (
    <fieldset
      className="exchange"
      data-field={path}
      data-role={role}
      aria-label={name || "New exchange"}
    >
      <div className="line">
        <div className="name" data-field={`${path}.flow.name ${path}.flow`}>
          <Suggest
            input={{
              "aria-label": "Flow",
              placeholder: "Search for a flow, or name a new one",
              title: name,
              "aria-invalid": faulty("flow.name"),
            }}
            text={name}
            onText={(name) => change((now) => withValues(now, describe({ name })))}
            finder={{
              key: [databases, kind, way],
              find: (text: string) => findFlows(databases, text, kind, way),
              onPick: pick,
            }}
          />
        </div>
        <RowButtons
          what={name || "this exchange"}
          isOpen={isOpen}
          onOpen={setOpen}
          onRemove={() => update((now) => withoutRow(now, markOf(row)))}
        />
      </div>
      <div className="line" data-long={amountText(row, AMOUNT).length > 20}>
        <div className="amount" data-field={`${path}.amount ${path}.documentation.formula`}>
          <input
            aria-label="Amount"
            aria-invalid={faulty("amount", "documentation.formula")}
            placeholder="Amount or formula"
            autoComplete="off"
            spellCheck={false}
            value={amountText(row, AMOUNT)}
            onChange={({ target }) => change((now) => withAmount(now, AMOUNT, target.value))}
          />
        </div>
        <div className="unit-choice" data-field={`${path}.unit ${path}.conversion`}>
          <Suggest
            input={{ "aria-label": "Unit", placeholder: "Unit", "aria-invalid": faulty("unit") }}
            text={textOf(row.unit)}
            onText={setUnit}
            known={(text) => termsLike(form.at(`${path}.unit`)?.terms ?? [], text, setUnit)}
          />
        </div>
        {isNatural ? (
          <div className="place" data-field={`${path}.flow.compartment`}>
            <Suggest
              input={{
                "aria-label": "Compartment",
                placeholder: "Compartment",
                title: compartment,
                "aria-invalid": faulty("flow.compartment"),
              }}
              text={
                flow.id
                  ? compartment.replace(/^elementary flows?\/((emission|resource)\/)?/i, "")
                  : compartment
              }
              onText={setCompartment}
              known={(text) =>
                termsLike(form.at(`${path}.flow.compartment`)?.terms ?? [], text, setCompartment)
              }
            />
          </div>
        ) : (
          <div className="place" data-field={`${path}.role ${path}.direction`}>
            <select aria-label="Role" value={role} onChange={({ target }) => setRole(target.value)}>
              {Object.entries(roles).map(([value, label]) => (
                <option key={value} value={value}>
                  {label}
                </option>
              ))}
            </select>
          </div>
        )}
      </div>
      <p className="worked small">
        {worked && !faulty("amount", "documentation.formula") && (
          <Outcome
            row={worked.row}
            converts={!faulty("unit")}
            onConvert={
              isConvertible(row, worked.row, record)
                ? (factor, unit) => change((now) => converted(now, factor, unit))
                : undefined
            }
          />
        )}
        {worked?.hasNewFlow && name && (
          <span
            className="badge warning"
            title="The database has no such flow yet. Pick a suggestion if you mean one that it has."
          >
            New flow
          </span>
        )}
        {!isOpen && notes.length > 2 && <Tally notes={notes} inWords />}
      </p>
      <Notes
        notes={isOpen ? notes.filter(({ field }) => !isAmong(field, details)) : notes.slice(0, 2)}
        leads
        inRow
      />
      {isOpen && (
        <ExchangeDetails
          path={path}
          row={row}
          found={worked && flowOf(worked.row)}
          hasNewFlow={isNew}
        />
      )}
    </fieldset>
  );
}
