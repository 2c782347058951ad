import { useState } from "react";
import { graphql } from "../generated";
import type { LinkToMendFragment } from "../generated/graphql";
import { ProcessField } from "../scenario/forms/parts";
import { flowsOf, isProduct, useChangeable } from "../scenario/lookUp";
import { Failure } from "../ui";
import { Dialog } from "../ui/Dialog";
import { Select, Tick } from "../ui/form";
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

function usePin({ link: { process, flowId }, onClose }: Props) {
  const [isForAll, setForAll] = useState(false);
  const write = useChange(Pin, onClose);
  const exchange = {
    database: process.database,
    flow: flowId,
    process: isForAll ? null : process.key,
  };
  return { write, exchange, forAll: { checked: isForAll, onChange: setForAll } };
}

export function PinDialog({ link, onClose }: Props) {
  const { database } = link.process;
  const { write, exchange, forAll } = usePin({ link, onClose });
  const [provider, setProvider] = useState("");
  const [asked, setProduct] = useState("");
  const found = useChangeable(database, provider);
  const products = flowsOf(found.data?.exchanges.filter(isProduct) ?? []);
  const product = products.find(({ flow }) => products.length === 1 || flow.key === asked);
  return (
    <Dialog
      title={`Choose the provider of ${link.flow}`}
      action="Pin"
      isReady={!!product}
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
  const { write, exchange, forAll } = usePin({ link, onClose });
  return (
    <Dialog
      title={`Unpin ${link.flow}?`}
      action="Unpin"
      write={write}
      onConfirm={() => write.mutate({ ...exchange, provider: "" })}
      onClose={onClose}
    >
      <p>The usual rules will choose its provider in {link.process.name}, or cut it off.</p>
      <Tick label={`It was pinned for every process of ${exchange.database}`} {...forAll} />
    </Dialog>
  );
}
