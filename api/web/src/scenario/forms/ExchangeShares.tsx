import { uniqueByFlow } from "../../demand/products";
import { formatShare, parseAmount } from "../../lib/format";
import { isProduct, type ProcessExchange } from "../../process/lookup";
import { LinkButton } from "../../ui/buttons";
import { NumberField, Select } from "../../ui/form";
import { exchangeOption } from "./ChoiceForm";

/** Shares as they were typed, by the key of the exchanges' flow and then by that of a product. */
export type TypedShares = ReadonlyMap<string, Record<string, string>>;

/** A share that is missing or mistyped is NaN. */
export const sharesOf = (typed: TypedShares, products: readonly string[]) =>
  [...typed].flatMap(([flow, shares]) =>
    products.map((product) => ({ product, flow, fraction: parseAmount(shares[product] ?? "") })),
  );

interface Props {
  exchanges: readonly ProcessExchange[];
  products: readonly ProcessExchange[];
  value: TypedShares;
  onChange: (value: TypedShares) => void;
}

/** Causal shares for single inputs and emissions, which beat the general ones. */
export function ExchangeShares({ exchanges, products, value, onChange }: Props) {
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
