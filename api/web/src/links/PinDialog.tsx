import { useState } from "react";
import { graphql } from "../generated";
import type { LinkToMendFragment } from "../generated/graphql";
import { flowsOf } from "../process/products";
import { ProcessField } from "../scenario/forms/ProcessField";
import { isProduct, useChangeable } from "../scenario/lookUp";
import { Dialog } from "../ui/Dialog";
import { Select, Tick } from "../ui/form";
import { Failure } from "../ui/Status";
import { useChange } from "../ui/useChange";

const Pin = graphql(`
  mutation Pin(
    $database: String!, $flow: String!, $provider: String!, $process: String, $product: String
  ) {
    pin(
      database: $database, flow: $flow, provider: $provider, process: $process, product: $product
    ) { linked }
  }
`);

interface Props {
  link: LinkToMendFragment;
  onClose: () => void;
}

function usePin({ link, onClose }: Props) {
  const { database, key } = link.process;
  const [isForAll, setForAll] = useState(false);
  const write = useChange(Pin, onClose);
  // The list has the flow's id, which may stand for flows in several units.
  const consumer = useChangeable(database, key);
  const own = consumer.data?.exchanges.find(
    ({ position, flow }) => position === link.exchange && flow.id === link.flowId,
  );
  const exchange = { database, flow: own?.flow.key ?? link.flowId, process: isForAll ? null : key };
  const forAll = { checked: isForAll, onChange: setForAll };
  return { write, exchange, isKnown: !consumer.isPending, forAll };
}

export function PinDialog({ link, onClose }: Props) {
  const { database } = link.process;
  const { write, exchange, isKnown, forAll } = usePin({ link, onClose });
  const [provider, setProvider] = useState("");
  const [asked, setProduct] = useState("");
  const found = useChangeable(database, provider);
  const products = flowsOf(found.data?.exchanges.filter(isProduct) ?? []);
  const product = products.find(({ flow }) => products.length === 1 || flow.key === asked);
  return (
    <Dialog
      title={`Choose the provider of ${link.flow}`}
      action="Pin"
      isReady={isKnown && !!product}
      write={write}
      onConfirm={() => write.mutate({ ...exchange, provider, product: product?.flow.key })}
      onClose={onClose}
    >
      <p className="muted">
        For {link.process.name}. The provider's product may have another name, and any unit that
        converts{link.unit && ` to ${link.unit}`}.
      </p>
      <ProcessField
        label="Provider"
        database={database}
        initial={link.flow}
        startIn={link.provider?.database}
        value={provider}
        onChange={(key) => {
          setProvider(key);
          write.reset();
        }}
      />
      {found.error && <Failure message={found.error.message} />}
      {found.isSuccess && !products.length && <Failure message="It supplies no product." />}
      {products.length > 0 && (
        <Select
          label="Its product"
          value={product?.flow.key ?? ""}
          options={products.map(({ flow, unit }) => [flow.key, `${flow.name} (${unit})`] as const)}
          onChange={setProduct}
        />
      )}
      {/* A process's own pin would beat the one for all. */}
      {link.state !== "PINNED" && (
        <Tick label={`For every process of ${database} that has this flow`} {...forAll} />
      )}
    </Dialog>
  );
}

export function UnpinDialog({ link, onClose }: Props) {
  const { write, exchange, isKnown, forAll } = usePin({ link, onClose });
  return (
    <Dialog
      title={`Unpin ${link.flow}?`}
      action="Unpin"
      isReady={isKnown}
      write={write}
      onConfirm={() => write.mutate({ ...exchange, provider: "" })}
      onClose={onClose}
    >
      <p>The usual rules will choose its provider in {link.process.name}, or cut it off.</p>
      <Tick label={`It was pinned for every process of ${exchange.database}`} {...forAll} />
    </Dialog>
  );
}
