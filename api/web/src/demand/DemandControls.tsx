import { useId } from "react";
import { useSearchParams } from "react-router";
import type { FootprintSummaryFragment, ProcessOutlineFragment } from "../generated/graphql";
import { useDebouncedInput } from "../lib/debounce";
import { inWords, parseAmount } from "../lib/format";
import { useUrlChange } from "../lib/urlState";
import { asOptions, Help, OptionList, Select, TextField } from "../ui";
import { ALLOCATIONS, useDemand } from "./demand";
import { MeasureSelect } from "./MeasureSelect";
import { findProduct, uniqueByFlow } from "./products";

interface Props {
  products: ProcessOutlineFragment["products"];
  indicators: readonly { method: string; category: string }[];
  analysis: FootprintSummaryFragment | null | undefined;
}

export function DemandControls({ products, indicators, analysis }: Props) {
  const demand = useDemand();
  const change = useUrlChange();
  const id = useId();
  const flows = uniqueByFlow(products);
  const product = findProduct(products, demand.product);
  const unit = demand.unit ?? analysis?.result.unit ?? product?.unit ?? "";
  const units = new Set([...(product ? [product.unit, ...product.flow.units] : []), unit]);
  if (products.length === 0) return null;

  return (
    <div className="demand">
      <Amount />
      <Select
        label="Unit"
        value={unit}
        options={asOptions(units)}
        onChange={(unit) => change({ unit })}
      />
      {(flows.length > 1 || !product) && (
        <label className="field wide">
          <span>Product</span>
          <select
            value={product?.flow.key ?? ""}
            onChange={(event) => change({ product: event.target.value, unit: null })}
          >
            {!product && <option value="">{analysis?.result.product.name ?? "Choose one"}</option>}
            <OptionList options={flows.map(({ flow }) => [flow.key, flow.name])} />
          </select>
        </label>
      )}
      <div className="field">
        <span id={id}>
          <Help term="allocation">Allocation</Help>
        </span>
        <select
          aria-labelledby={id}
          value={demand.allocation}
          onChange={({ target }) =>
            change({ allocation: target.value === "DEFAULT" ? null : target.value.toLowerCase() })
          }
        >
          <OptionList options={ALLOCATIONS.map((method) => [method, inWords(method)])} />
        </select>
      </div>
      <MeasureSelect indicators={indicators} measure={analysis?.measure} />
    </div>
  );
}

function Amount() {
  const [parameters] = useSearchParams();
  const change = useUrlChange();
  const [typed, setTyped] = useDebouncedInput(
    parameters.get("amount") ?? "1",
    (amount) => change({ amount }),
    400,
  );
  return (
    <TextField
      label="Amount"
      inputMode="decimal"
      value={typed}
      aria-invalid={Number.isNaN(parseAmount(typed))}
      onChange={setTyped}
    />
  );
}
