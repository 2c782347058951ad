import { counted } from "../lib/format";
import { useFlowName, useProcessName } from "../process/lookup";
import { processLabel } from "../process/ProcessLink";
import type { ChoiceOf, ListedChoice } from "./choices";

/** Puts a choice into words without calculating, so that a refused one can be read too. */
export function ChoiceDescription({ database, entry }: { database: string; entry: ListedChoice }) {
  const process = (key: string) => <ProcessName database={database} id={String(key)} />;
  const flow = (key: string) => <FlowName database={database} id={String(key)} />;
  const { kind, choice } = entry;
  switch (kind) {
    case "SWAP":
      return (
        <>
          {choice.consumer ? process(choice.consumer) : "Every process"} takes{" "}
          {choice.flow ? flow(choice.flow) : "its supply"} from {process(choice.provider)}
          {choice.product && <> (its {flow(choice.product)})</>}
          {choice.replaces && <> instead of {process(choice.replaces)}</>}.
        </>
      );
    case "AMOUNT":
      return (
        <>
          {process(choice.process)} has {`${choice.amount} ${choice.unit ?? ""}`} of{" "}
          {flow(choice.flow)}.
        </>
      );
    case "PARAMETER":
      return (
        <>
          The {!choice.process && "global "}parameter <code>{String(choice.name)}</code>
          {choice.process && <> of {process(choice.process)}</>} is{" "}
          {String(choice.formula || choice.value)}.
        </>
      );
    case "ALLOCATION":
      return (
        <>
          Allocation is {String(choice.method).toLowerCase()}
          {choice.property && ` by ${choice.property}`} for{" "}
          {choice.process ? process(choice.process) : "every multi-output process"}.
          <AllocationDetails database={database} choice={choice} />
        </>
      );
    case "RECYCLING":
      return (
        <>
          {process(choice.process)} recycles {choice.flow ? flow(choice.flow) : "its product"}:{" "}
          {String(choice.method).toLowerCase().replace("_loop", " loop").replace("_", "-")}
          {choice.replaces && <>, in place of {flow(choice.replaces)}</>}
          {choice.provider && <>, displacing {process(choice.provider)}</>}
          {choice.method === "CLOSED_LOOP" && `, at a ratio of ${choice.ratio ?? 1}`}
          {choice.recovery != null && `, with a share of ${choice.recovery} recovered`}
          {!!choice.furtherUses?.length &&
            `, and ${counted(choice.furtherUses.length, "further use")}`}
          {choice.uses != null && `, over ${choice.uses} uses`}.
        </>
      );
  }
}

function AllocationDetails(props: { database: string; choice: ChoiceOf<"ALLOCATION"> }) {
  const { database, choice } = props;
  const listed = <Item,>(items: Item[] | undefined) =>
    [items ?? []].flat().filter(Boolean) as Item[];
  const parts = [
    ...listed(choice.values).map(({ product, value }) => ({ product, text: `value ${value}` })),
    ...listed(choice.shares).map(({ product, fraction, flow }) => ({
      product,
      text: (
        <>
          share {String(fraction)}
          {flow && (
            <>
              {" "}
              of <FlowName database={database} id={String(flow)} />
            </>
          )}
        </>
      ),
    })),
    ...listed(choice.substitutes).map(({ product, provider, ratio }) => ({
      product,
      text: (
        <>
          displaces <ProcessName database={database} id={String(provider)} />
          {ratio != null && ` at a ratio of ${ratio}`}
        </>
      ),
    })),
  ];
  return [...parts.entries()].map(([place, { product, text }]) => (
    <span key={place} className="particular muted small">
      <FlowName database={database} id={String(product)} />: {text}
    </span>
  ));
}

export function ProcessName({ database, id }: { database: string; id: string }) {
  const { data, isError } = useProcessName(database, id);
  const elsewhere = data && data.database !== database ? ` in ${data.database}` : "";
  return <b>{data ? processLabel(data) + elsewhere : isError ? id : "…"}</b>;
}

function FlowName({ database, id }: { database: string; id: string }) {
  const { data, isError } = useFlowName(database, id);
  return <>“{data?.name ?? (isError ? id : "…")}”</>;
}
