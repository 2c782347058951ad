import type { Supplier } from "../analysis/suppliers";
import { useDemand } from "../demand/demand";
import type { ProcessExchange } from "../process/lookup";
import { joinedChoices } from "./choices";
import { ChoiceDialog } from "./forms/ChoiceForm";
import { SwapForm } from "./forms/SwapForm";
import { useScenario } from "./useScenario";

interface SwapProviderDialogProps {
  /** The consumer's key. */
  consumer: string;
  /** The position of its exchange, or the supplier that a tree shows under it. */
  input: number | Supplier;
  onClose: () => void;
}

/** Adds a swap to the page's scenario. */
export function SwapProviderDialog({ consumer, input, onClose }: SwapProviderDialogProps) {
  const { database } = useDemand();
  const { saved, unsaved, add } = useScenario();

  // Where several exchanges fit, the user says which is meant.
  function find(exchanges: ProcessExchange[]) {
    if (typeof input === "number") return exchanges.find(({ position }) => position === input);
    const swaps = joinedChoices(saved?.choices, unsaved).swaps ?? [];
    const supplied = exchanges.filter(
      ({ link, flow }) =>
        link?.provider.key === input.process.key ||
        swaps.some(
          (swap) =>
            swap.provider === input.process.key && [flow.key, link?.product].includes(swap.flow),
        ),
    );
    const same = exchanges.filter(({ flow }) => flow.id === input.product.id);
    return [supplied.filter((exchange) => same.includes(exchange)), supplied, same].find(
      (matching) =>
        new Set(matching.map(({ flow, link }) => `${flow.key} ${link?.provider.key}`)).size === 1,
    )?.[0];
  }

  return (
    <ChoiceDialog title="Try another provider" onAdd={add} onClose={onClose}>
      {(add) => <SwapForm database={database} process={consumer} find={find} onAdd={add} />}
    </ChoiceDialog>
  );
}
