import { useEffect, useEffectEvent } from "react";
import { uniqueByFlow } from "../../process/products";
import { Status } from "../../ui/Status";
import { isProduct, useProcessExchanges } from "../lookUp";

interface ProductPickerProps {
  database: string;
  provider: string;
  onPick: (product?: string) => void;
}

/** Asks which of a provider's products is meant, unless it has only one. */
export function ProductPicker({ database, provider, onPick }: ProductPickerProps) {
  const query = useProcessExchanges(database, provider);
  const products = uniqueByFlow(query.data?.exchanges.filter(isProduct) ?? []);
  const isClear = query.isSuccess && products.length < 2;
  const pickTheOnly = useEffectEvent(() => onPick());
  useEffect(() => {
    if (isClear) pickTheOnly();
  }, [isClear]);
  if (isClear) return null;
  return (
    <Status query={query}>
      {() => (
        <div className="stack tight picker">
          <h3>Which of its products?</h3>
          <ul className="plain card producers" aria-label="Its products">
            {products.map(({ flow, unit, role }) => (
              <li key={flow.key}>
                <button type="button" onClick={() => onPick(flow.key)}>
                  {flow.name} <span className="muted small">{unit}</span>{" "}
                  <span className="badge">{role === "REFERENCE" ? "reference" : "co-product"}</span>
                </button>
              </li>
            ))}
          </ul>
        </div>
      )}
    </Status>
  );
}
