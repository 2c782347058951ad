import { useState } from "react";
import { ALLOCATIONS } from "../../demand/demand";
import { uniqueByFlow } from "../../demand/products";
import type { AllocationMethod, ProcessWithExchangesFragment } from "../../generated/graphql";
import { formatShare, inWords, parseAmount } from "../../lib/format";
import { isProduct, type ProcessExchange } from "../../process/lookup";
import {
  isMistyped,
  LinkButton,
  NumberField,
  optionalNumber,
  SegmentedControl,
  Select,
  TextField,
  WRITE_NUMBERS,
} from "../../ui";
import type { ChoiceOf } from "../choices";
import { ChoiceForm, type ChoiceFormProps, exchangeOption } from "./ChoiceForm";
import { ForProcess, ProcessField } from "./ProcessField";

type Basis = "data" | "values" | "shares";

const MEANINGS: Record<AllocationMethod, string> = {
  DEFAULT: "The process's own method and stored factors.",
  NONE: "Each product carries the whole burden.",
  PHYSICAL: "By a property of the products, such as mass or energy.",
  ECONOMIC: "By amount times price.",
  CAUSAL: "By stored or given factors.",
  SUBSTITUTION: "The reference flow carries all, less what the co-products displace.",
};

const STORED = ["data", "The stored data"] as const;
const SHARES = ["shares", "Shares that I give"] as const;
const BASES: Partial<Record<AllocationMethod, readonly (readonly [Basis, string])[]>> = {
  PHYSICAL: [STORED, ["values", "Values that I give"], SHARES],
  ECONOMIC: [STORED, ["values", "Prices that I give"], SHARES],
  CAUSAL: [STORED, SHARES],
};

export function AllocationForm({ database, process, onAdd }: ChoiceFormProps) {
  const [scope, setScope] = useState(process ? "One process" : "Every process");
  return (
    <>
      <SegmentedControl
        label="Applies to"
        value={scope}
        options={["One process", "Every process"]}
        onChange={setScope}
      />
      {scope === "Every process" ? (
        <AllocationFields database={database} onAdd={onAdd} />
      ) : (
        <ForProcess database={database} initial={process}>
          {(details) => <AllocationFields database={database} process={details} onAdd={onAdd} />}
        </ForProcess>
      )}
    </>
  );
}

function AllocationFields(
  props: Omit<ChoiceFormProps, "process"> & { process?: ProcessWithExchangesFragment },
) {
  const { database, process, onAdd } = props;
  const [method, setMethod] = useState<AllocationMethod>("PHYSICAL");
  const [basis, setBasis] = useState<Basis>("data");
  const [property, setProperty] = useState("");
  // Both by the key of a product. A figure is its value, its share or its ratio.
  const [figures, setFigures] = useState<Record<string, string>>({});
  const [providers, setProviders] = useState<Record<string, string>>({});
  const [single, setSingle] = useState<TypedShares>(new Map());
  const products = uniqueByFlow(process?.exchanges.filter(isProduct) ?? []);
  const keys = products.map(({ flow }) => flow.key);
  const bases = process && BASES[method];
  const hasProperty = method === "PHYSICAL" && basis === "data";
  const figure = (key: string) => figures[key] ?? "";
  const figureField = (key: string, label: string, hint?: string) => (
    <NumberField
      key={key}
      label={label}
      placeholder={hint}
      value={figure(key)}
      onChange={(text) => setFigures({ ...figures, [key]: text })}
    />
  );

  function toChoices() {
    if (keys.map(figure).some(isMistyped)) return WRITE_NUMBERS;
    const choice: ChoiceOf<"ALLOCATION"> = { method, process: process?.key };
    const values = keys.map((product) => ({ product, value: parseAmount(figure(product)) }));
    if (basis !== "data" && values.some(({ value }) => Number.isNaN(value)))
      return "Give a figure for each product.";
    if (hasProperty) choice.property = property.trim();
    if (basis === "values") choice.values = values;
    if (basis === "shares") {
      const exchangeShares = sharesOf(single, keys);
      if (exchangeShares.some(({ fraction }) => Number.isNaN(fraction)))
        return `Give each product a share of each exchange. ${WRITE_NUMBERS}`;
      const general = values.map(({ product, value }) => ({ product, fraction: value }));
      choice.shares = [...general, ...exchangeShares];
    }
    if (method === "SUBSTITUTION") {
      choice.substitutes = keys.flatMap((product) => {
        const provider = providers[product];
        return provider ? [{ product, provider, ratio: optionalNumber(figure(product)) }] : [];
      });
    }
    return { allocations: [choice] };
  }
  function restart(method: AllocationMethod, basis: Basis) {
    setMethod(method);
    setBasis(basis);
    setFigures({});
    setSingle(new Map());
  }
  const total = keys.reduce((all, key) => all + (parseAmount(figure(key)) || 0), 0);

  return (
    <ChoiceForm choices={toChoices()} onAdd={onAdd}>
      {process && products.length < 2 && (
        <p className="notice warning small">It has no co-product, so there is nothing to share.</p>
      )}
      <div className="field-row">
        <Select
          label="Method"
          value={method}
          options={ALLOCATIONS.map((option) => [option, inWords(option)] as const)}
          onChange={(option) => restart(option, "data")}
        />
        {bases && (
          <Select
            label="Based on"
            value={basis}
            options={bases}
            onChange={(option) => restart(method, option)}
          />
        )}
        {hasProperty && (
          <TextField
            label="Property (optional)"
            placeholder="mass, energy, volume…"
            value={property}
            onChange={setProperty}
          />
        )}
      </div>
      <p className="muted small">{MEANINGS[method]}</p>
      {basis !== "data" &&
        products.map(({ flow, unit }) =>
          figureField(
            flow.key,
            basis === "shares"
              ? `Share of ${flow.name}, from 0 to 1`
              : `${method === "ECONOMIC" ? "Price" : "Value"} of 1 ${unit} of ${flow.name}`,
          ),
        )}
      {basis === "shares" && <p className="muted small">They add up to {formatShare(total)}.</p>}
      {process && method === "CAUSAL" && basis === "shares" && (
        <ExchangeShares
          exchanges={process.exchanges}
          products={products}
          value={single}
          onChange={setSingle}
        />
      )}
      {method === "SUBSTITUTION" &&
        products
          .filter(({ role }) => role === "CO_PRODUCT")
          .map(({ flow: { key, name } }) => (
            <fieldset key={key} className="stack tight">
              <legend>
                <b>{name}</b>{" "}
                <span className="muted small">
                  {!providers[key] && "displaces its nearest other maker, unless you name one"}
                </span>
              </legend>
              <ProcessField
                label="Displaces"
                database={database}
                value={providers[key] ?? ""}
                onChange={(provider) => setProviders({ ...providers, [key]: provider })}
              />
              {providers[key] && figureField(key, "Reference units displaced by one", "1")}
            </fieldset>
          ))}
    </ChoiceForm>
  );
}

/** Shares as they were typed, by the key of the exchanges' flow and then by that of a product. */
type TypedShares = ReadonlyMap<string, Record<string, string>>;

/** Parses typed shares into a list. A share that is missing or mistyped is NaN. */
const sharesOf = (typed: TypedShares, products: readonly string[]) =>
  [...typed].flatMap(([flow, shares]) =>
    products.map((product) => ({ product, flow, fraction: parseAmount(shares[product] ?? "") })),
  );

interface Props {
  exchanges: readonly ProcessExchange[];
  products: readonly ProcessExchange[];
  value: TypedShares;
  onChange: (value: TypedShares) => void;
}

/** Edits causal shares for single inputs and emissions, which override the general ones. */
function ExchangeShares({ exchanges, products, value, onChange }: Props) {
  const burdens = exchanges.filter(
    (exchange) => !isProduct(exchange) && exchange.direction !== "NON_FLOW",
  );
  const nameOf = (key: string) => {
    const [first, ...more] = burdens.filter(({ flow }) => flow.key === key);
    if (!first) return key;
    return more.length
      ? `${first.flow.name} (all ${more.length + 1} exchanges)`
      : exchangeOption(first)[1];
  };
  const others = uniqueByFlow(burdens).filter(({ flow }) => !value.has(flow.key));
  return (
    <>
      {[...value].map(([key, shares]) => (
        <fieldset key={key} className="stack tight" aria-label={nameOf(key)}>
          <legend>
            <b>{nameOf(key)}</b>{" "}
            <LinkButton
              className="small"
              onClick={() => onChange(new Map([...value].filter(([other]) => other !== key)))}
            >
              Remove
            </LinkButton>
          </legend>
          <div className="field-row">
            {products.map(({ flow }) => (
              <NumberField
                key={flow.key}
                label={`Share of ${flow.name}`}
                value={shares[flow.key] ?? ""}
                onChange={(text) =>
                  onChange(new Map(value).set(key, { ...shares, [flow.key]: text }))
                }
              />
            ))}
          </div>
          <p className="muted small">
            They add up to{" "}
            {formatShare(Object.values(shares).reduce((all, t) => all + (parseAmount(t) || 0), 0))}.
          </p>
        </fieldset>
      ))}
      {others.length > 0 && (
        <Select
          label="Share an exchange differently"
          value=""
          options={others.map(({ flow }) => [flow.key, nameOf(flow.key)] as const)}
          onChange={(key) => onChange(new Map(value).set(key, {}))}
        />
      )}
    </>
  );
}
