import { useState } from "react";
import { uniqueByFlow } from "../demand/products";
import type { ListedLinkFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { useGraphqlMutation } from "../graphql/mutations";
import { isProduct, useProcessExchanges } from "../process/lookup";
import { ProcessField } from "../scenario/forms/ProcessField";
import { Checkbox, Dialog, ErrorMessage, Select } from "../ui";
import { useAnnounceMoves } from "./Moves";

const Pin = graphql(`
  mutation Pin(
    $database: String!, $flow: String!, $provider: String!, $process: String, $product: String
  ) {
    pin(
      database: $database, flow: $flow, provider: $provider, process: $process, product: $product
    ) { moves { ...ShownMoves } }
  }
`);

type Link = ListedLinkFieldsFragment;

interface Props {
  link: Pick<Link, "process" | "flow" | "flowId" | "provider"> & Partial<Link>;
  onClose: () => void;
}

function usePin({ link, onClose }: Props) {
  const { database, key } = link.process;
  const [isForAll, setForAll] = useState(false);
  const announce = useAnnounceMoves();
  const mutation = useGraphqlMutation(Pin, ({ pin }) => {
    onClose();
    announce(pin.moves);
  });
  // The list has the flow's id, which may stand for flows in several units.
  const consumer = useProcessExchanges(database, key);
  const consumed = consumer.data?.exchanges.find(
    ({ position, flow }) => position === (link.exchange ?? position) && flow.id === link.flowId,
  );
  const exchange = {
    database,
    flow: consumed?.flow.key ?? link.flowId,
    process: isForAll ? null : key,
  };
  const forAll = { checked: isForAll, onChange: setForAll };
  return { mutation, exchange, isKnown: !consumer.isPending, forAll };
}

export function PinDialog({ link, onClose }: Props) {
  const { database } = link.process;
  const { mutation, exchange, isKnown, forAll } = usePin({ link, onClose });
  const [provider, setProvider] = useState("");
  const [productKey, setProduct] = useState("");
  const providerQuery = useProcessExchanges(database, provider);
  const products = uniqueByFlow(providerQuery.data?.exchanges.filter(isProduct) ?? []);
  const product = products.find(({ flow }) => products.length === 1 || flow.key === productKey);
  return (
    <Dialog
      title={`Choose the provider of ${link.flow}`}
      action="Pin"
      isReady={isKnown && !!product}
      mutation={mutation}
      onConfirm={() => mutation.mutate({ ...exchange, provider, product: product?.flow.key })}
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
          mutation.reset();
        }}
      />
      {providerQuery.error && <ErrorMessage message={providerQuery.error.message} />}
      {providerQuery.isSuccess && !products.length && (
        <ErrorMessage message="It supplies no product." />
      )}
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
        <Checkbox label={`For every process of ${database} that has this flow`} {...forAll} />
      )}
    </Dialog>
  );
}

export function UnpinDialog({ link, onClose }: Props) {
  const { mutation, exchange, isKnown, forAll } = usePin({ link, onClose });
  return (
    <Dialog
      title={`Unpin ${link.flow}?`}
      action="Unpin"
      isReady={isKnown}
      mutation={mutation}
      onConfirm={() => mutation.mutate({ ...exchange, provider: "" })}
      onClose={onClose}
    >
      <p>The usual rules will choose its provider in {link.process.name}, or cut it off.</p>
      <Checkbox label={`It was pinned for every process of ${exchange.database}`} {...forAll} />
    </Dialog>
  );
}
