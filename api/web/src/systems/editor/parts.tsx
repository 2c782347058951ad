import { type ReactNode, useId, useState } from "react";
import { uniqueByFlow } from "../../demand/products";
import type { NamedProcessFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { useWithBackgrounds } from "../../process/lookup";
import { ProcessPicker } from "../../search/ProcessPicker";
import { OptionList, RemoveButton, ShowMore, TextField } from "../../ui";
import {
  isNumber,
  type QuantityRow,
  removeRow,
  type SystemForm,
  type SystemFormProps,
  updateRow,
} from "./systemForm";

const MemberExchanges = graphql(`
  query MemberExchanges($database: String!, $process: String!) {
    database(name: $database) {
      process(id: $process) {
        exchanges(roles: [REFERENCE, CO_PRODUCT, DEMAND, WASTE, AVOIDED]) {
          position role amount unit flow { key name units }
        }
      }
    }
  }
`);

/** The id of the list of stages to suggest. */
export const STAGES = "stages";

/** Loads a member's exchanges, with its distinct products and flows that need a provider. */
export function useExchanges({ known }: SystemForm, process: string) {
  const database = known.get(process)?.database ?? "";
  const query = useGraphql(MemberExchanges, { database, process }, { enabled: !!database });
  const all = query.data?.database?.process?.exchanges ?? [];
  const withRoles = (...roles: string[]) =>
    uniqueByFlow(roles.flatMap((role) => all.filter((exchange) => exchange.role === role)));
  return {
    products: withRoles("REFERENCE", "CO_PRODUCT"),
    linkable: withRoles("DEMAND", "WASTE", "AVOIDED"),
    all,
  };
}

export function Section(props: { title: ReactNode; note: ReactNode; children: ReactNode }) {
  const id = useId();
  return (
    <section className="card setting" aria-labelledby={id}>
      <div>
        <h2 id={id}>{props.title}</h2>
        <p className="muted small">{props.note}</p>
      </div>
      <div className="stack">{props.children}</div>
    </section>
  );
}

export function MemberName({ form, member }: { form: SystemForm; member: string }) {
  const process = form.known.get(member);
  return (
    <span className="member">
      {process?.name ?? member}{" "}
      {process?.location && <span className="badge">{process.location}</span>}
      {!process && <span className="badge error">Not in the database</span>}
    </span>
  );
}

export const nameIn = (form: SystemForm, key: string) => form.known.get(key)?.name ?? key;

interface PickerProps extends SystemFormProps {
  label: string;
  /** What picking the process of this key changes. */
  changesFor: (key: string) => Partial<SystemForm>;
}

/** Searches the database, or one of its backgrounds. */
export function MemberPicker({ label, database, form, change, changesFor }: PickerProps) {
  const databases = useWithBackgrounds(database);
  const pick = (process: NamedProcessFragment) =>
    change({ ...changesFor(process.key), known: new Map(form.known).set(process.key, process) });
  return <ProcessPicker label={label} databases={databases} onPick={pick} />;
}

interface FlowSelectProps {
  label: string;
  /** What no choice means. */
  none: string;
  value: string;
  exchanges: readonly { flow: { key: string; name: string } }[];
  onChange: (key: string) => void;
}

export function FlowSelect({ label, none, value, exchanges, onChange }: FlowSelectProps) {
  const id = useId();
  const isListed = !value || exchanges.some(({ flow }) => flow.key === value);
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.target.value)}>
        <option value="">{none}</option>
        {!isListed && <option>{value}</option>}
        <OptionList options={exchanges.map(({ flow }) => [flow.key, flow.name])} />
      </select>
    </div>
  );
}

interface QuantitiesProps {
  kind: string;
  rows: readonly QuantityRow[];
  onChange: (rows: QuantityRow[]) => void;
}

export function Quantities({ kind, rows, onChange }: QuantitiesProps) {
  return rows.map(({ id, name, amount, unit }, index) => {
    const edit = (changes: Partial<QuantityRow>) => onChange(updateRow(rows, id, changes));
    const title = `${kind} ${index + 1}`;
    return (
      <fieldset key={id} className="line" aria-label={title}>
        <TextField label={kind} value={name} onChange={(name) => edit({ name })} />
        <TextField
          label="Amount"
          size="short"
          inputMode="decimal"
          aria-invalid={!!amount && !isNumber(amount)}
          value={amount}
          onChange={(amount) => edit({ amount })}
        />
        <TextField label="Unit" size="short" value={unit} onChange={(unit) => edit({ unit })} />
        <RemoveButton what={title} onClick={() => onChange(removeRow(rows, id))} />
      </fieldset>
    );
  });
}

/** Returns the start of a long list, and a button that shows more of it. */
export function useShowMore<Item>(all: readonly Item[], count: number): [Item[], ReactNode] {
  const [limit, setLimit] = useState(count);
  const more = <ShowMore left={all.length - limit} onClick={() => setLimit(limit * 5)} />;
  return [all.slice(0, limit), more];
}
