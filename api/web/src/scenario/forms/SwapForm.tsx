import { useEffect, useEffectEvent, useState } from "react";
import { uniqueByFlow } from "../../demand/products";
import type { ProcessWithExchangesFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { matchesFilter } from "../../lib/lists";
import {
  isProduct,
  needsProvider,
  type ProcessExchange,
  useFlowName,
  useProcessExchanges,
  useReferenceFlows,
} from "../../process/lookup";
import { processLabel } from "../../process/ProcessLink";
import { Button, Empty, FilterInput, Help, Select, Status } from "../../ui";
import { type ChoiceFormProps, exchangeOption } from "./ChoiceForm";
import { ForProcess, ProcessField, ProcessSearch } from "./ProcessField";

const Producers = graphql(`
  query SwapProducers($database: String!, $flow: String!) {
    database(name: $database) {
      flow(id: $flow) { providers(first: 500) { totalCount nodes { ...ProcessName } } }
    }
  }
`);

const FEW = 7;

type SwapScope = "consumer" | "provider" | "flow";

interface Props extends ChoiceFormProps {
  scope?: SwapScope;
  /** Picks the exchange to begin with. */
  find?: (exchanges: ProcessExchange[]) => ProcessExchange | undefined;
}

export function SwapForm(props: Props) {
  const label = props.scope === "flow" ? "A process that buys the flow" : "Consumer";
  return (
    <ForProcess database={props.database} initial={props.process} label={label}>
      {(consumer) => {
        const find = consumer.key === props.process ? props.find : undefined;
        const fieldProps = { ...props, consumer, find };
        if (consumer.type === "COMPOSITE") return <SystemFields {...fieldProps} />;
        return <SwapFields {...fieldProps} bought={consumer.exchanges.filter(needsProvider)} />;
      }}
    </ForProcess>
  );
}

export const MarginalForm = (props: ChoiceFormProps) => <SwapForm {...props} scope="flow" />;

type ConsumerProps = Props & { consumer: ProcessWithExchangesFragment };

function SystemFields(props: ConsumerProps) {
  return (
    <Status
      query={useReferenceFlows(props.consumer)}
      isEmpty={(flows) => !flows.length}
      empty="No process supplies its reference flows directly. Edit the system to change them."
    >
      {(flows) => <SwapFields {...props} bought={flows} />}
    </Status>
  );
}

function SwapFields(props: ConsumerProps & { bought: ProcessExchange[] }) {
  const { database, consumer, bought, find, onAdd, ...rest } = props;
  const isSystem = consumer.type === "COMPOSITE";
  const [position, setPosition] = useState(String(find?.(bought)?.position ?? ""));
  const [chosenScope, setScope] = useState(rest.scope ?? "consumer");
  const exchange = bought.find((input) => String(input.position) === position);
  // Other buyers know the provider's product, and not what this consumer calls it.
  const supplied = exchange?.link?.product ?? exchange?.flow.key ?? "";
  const home = exchange?.link?.provider.database ?? exchange?.flow.database ?? database;
  const name = useFlowName(home, supplied).data?.name ?? exchange?.flow.name;
  if (!bought.length) return <Empty>It buys no product and discards no waste.</Empty>;
  const old = exchange?.link?.provider;
  const scope = chosenScope === "provider" && !old ? "consumer" : chosenScope;
  const hasTwin = bought.some(
    ({ flow, link }) => flow.key === exchange?.flow.key && link?.provider.key !== old?.key,
  );
  const scopes = [
    ["consumer", "This consumer only"],
    ...(old ? [["provider", `Everywhere: all that buy it from ${old.name}`] as const] : []),
    ["flow", `Marginal supplier: all that buy “${name}”, from anyone`],
  ] as const;
  const swap = (flow: string, provider: string, product?: string) => ({
    provider,
    product,
    flow: scope === "consumer" ? flow : supplied,
    consumer: scope === "consumer" ? consumer.key : undefined,
    replaces: scope === "provider" || (scope === "consumer" && hasTwin) ? old?.key : undefined,
  });
  return (
    <>
      <Select
        label={isSystem ? "Reference flow" : "Input or waste"}
        value={position}
        options={bought.map((input) => (isSystem ? referenceOption : exchangeOption)(input))}
        onChange={setPosition}
      />
      {exchange && (
        <>
          <p className="muted small">
            Stored <Help term="provider" />: {old ? processLabel(old) : "none, so it is cut off"}
          </p>
          <Select label="Applies to" value={scope} options={scopes} onChange={setScope} />
          <Providers
            key={position}
            database={database}
            exchange={exchange}
            supplied={{ database: home, flow: supplied }}
            onPick={(...picked) => onAdd({ swaps: [swap(exchange.flow.key, ...picked)] })}
          />
        </>
      )}
    </>
  );
}

const referenceOption = ({ position, flow, link }: ProcessExchange) =>
  [String(position), `${flow.name}, from ${link?.provider.name}`] as const;

interface ProvidersProps {
  database: string;
  exchange: ProcessExchange;
  /** The flow whose providers are offered. */
  supplied: { database: string; flow: string };
  onPick: (provider: string, product?: string) => void;
}

function Providers({ database, exchange: { flow, link }, supplied, onPick }: ProvidersProps) {
  const query = useGraphql(Producers, supplied);
  const [picked, setPicked] = useState("");
  const [filter, setFilter] = useState("");
  if (picked) {
    return (
      <>
        <ProcessField
          label="New provider"
          database={database}
          value={picked}
          onChange={setPicked}
        />
        <ProductPicker
          database={database}
          provider={picked}
          onPick={(product) => onPick(picked, product)}
        />
      </>
    );
  }
  return (
    <Status query={query}>
      {(data) => {
        const { nodes = [], totalCount = 0 } = data.database?.flow?.providers ?? {};
        const isStored = ({ key }: { key: string }) => key === link?.provider.key;
        const hasOthers = !nodes.every(isStored);
        const matching = nodes.filter(({ name, location }) =>
          matchesFilter([name, location], filter),
        );
        return (
          <>
            <div className="stack tight picker">
              <div className="toolbar">
                <h3 className="grow">New provider</h3>
                {nodes.length > FEW && (
                  <FilterInput
                    label="Filter the providers"
                    placeholder={`Filter ${nodes.length} providers`}
                    value={filter}
                    onChange={setFilter}
                  />
                )}
              </div>
              {hasOthers ? (
                <ul className="plain card producers" aria-label="Providers of this flow">
                  {matching.length === 0 && <li className="muted">None fits the filter.</li>}
                  {matching.map((process) => (
                    <li key={process.key}>
                      <Button onClick={() => setPicked(process.key)}>
                        {process.name} <span className="muted small">{process.location}</span>{" "}
                        {isStored(process) && <span className="badge">stored</span>}
                      </Button>
                    </li>
                  ))}
                  {totalCount > nodes.length && (
                    <li className="muted small">
                      Search for the {totalCount - nodes.length} others.
                    </li>
                  )}
                </ul>
              ) : (
                <p className="muted small">
                  No other process of {supplied.database} supplies this very flow. Any whose product
                  is of the same quantity, such as mass or energy, can stand in.
                </p>
              )}
            </div>
            <ProcessSearch
              label="Any process"
              database={database}
              startIn={link?.provider.database}
              initial={hasOthers ? "" : flow.name.split(/[,;]/)[0]}
              onPick={setPicked}
            />
          </>
        );
      }}
    </Status>
  );
}

interface ProductPickerProps {
  database: string;
  provider: string;
  onPick: (product?: string) => void;
}

/** Asks which of a provider's products is meant, unless it has only one. */
function ProductPicker({ database, provider, onPick }: ProductPickerProps) {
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
                <Button onClick={() => onPick(flow.key)}>
                  {flow.name} <span className="muted small">{unit}</span>{" "}
                  <span className="badge">{role === "REFERENCE" ? "reference" : "co-product"}</span>
                </Button>
              </li>
            ))}
          </ul>
        </div>
      )}
    </Status>
  );
}
