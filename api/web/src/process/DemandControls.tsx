import { useId } from "react";
import { useSearchParams } from "react-router";
import type { GlanceFragment, ProcessOutlineFragment } from "../generated/graphql";
import { useDraft } from "../ui/draft";
import { named, Select } from "../ui/form";
import { Help } from "../ui/Help";
import { parseAmount } from "../ui/numbers";
import { useUrlChange } from "../ui/urlState";
import { inWords } from "../ui/words";
import { ALLOCATIONS } from "./allocations";
import { useDemand } from "./demand";
import { MeasureChoice } from "./MeasureChoice";
import { askedProduct, flowsOf } from "./products";

interface Props {
  products: ProcessOutlineFragment["products"];
  indicators: readonly { method: string; category: string }[];
  analysis: GlanceFragment | null | undefined;
}

export function DemandControls({ products, indicators, analysis }: Props) {
  const demand = useDemand();
  const change = useUrlChange();
  const id = useId();
  const choices = flowsOf(products);
  const product = askedProduct(products, demand.product);
  const unit = demand.unit ?? analysis?.result.unit ?? product?.unit ?? "";
  const units = new Set([...(product ? [product.unit, ...product.flow.units] : []), unit]);
  if (products.length === 0) return null;

  return (
    <div className="demand">
      <Amount />
      <Select
        label="Unit"
        value={unit}
        options={named(units)}
        onChange={(unit) => change({ unit })}
      />
      {(choices.length > 1 || !product) && (
        <label className="field wide">
          <span>Product</span>
          <select
            value={product?.flow.key ?? ""}
            onChange={(event) => change({ product: event.target.value, unit: null })}
          >
            {!product && <option value="">{analysis?.result.product.name ?? "Choose one"}</option>}
            {choices.map(({ flow }) => (
              <option key={flow.key} value={flow.key}>
                {flow.name}
              </option>
            ))}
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
          {ALLOCATIONS.map((method) => (
            <option key={method} value={method}>
              {inWords(method)}
            </option>
          ))}
        </select>
      </div>
      <MeasureChoice indicators={indicators} measure={analysis?.measure} />
    </div>
  );
}

function Amount() {
  const [parameters] = useSearchParams();
  const change = useUrlChange();
  const [draft, setDraft] = useDraft(
    parameters.get("amount") ?? "1",
    (amount) => change({ amount }),
    400,
  );
  return (
    <label className="field">
      <span>Amount</span>
      <input
        inputMode="decimal"
        autoComplete="off"
        value={draft}
        aria-invalid={Number.isNaN(parseAmount(draft))}
        onChange={(event) => setDraft(event.target.value)}
      />
    </label>
  );
}
