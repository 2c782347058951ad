import { needsProvider } from "../../scenario/lookUp";
import { ProcessName } from "../../scenario/Sentence";
import { LinkButton, Remove, Select, Tick } from "../../ui/form";
import { formatNumber } from "../../ui/numbers";
import { dropped, type Editing, edited, type LinkRow, row } from "./draft";
import {
  FlowChoice,
  MemberName,
  MemberPicker,
  nameIn,
  Section,
  useExchanges,
  useFirst,
} from "./parts";

const EVERY_EXCHANGE = { exchange: null, replaces: "" };
const NO_PROVIDER = { provider: "", product: "" };

export function Links(editing: Editing) {
  const { links } = editing.draft;
  const [shown, more] = useFirst(links.toReversed(), 10);
  const blank = { flow: "", isCutOff: false, ...NO_PROVIDER, ...EVERY_EXCHANGE };
  return (
    <Section
      title="Chosen links"
      note="Another provider, or none, for one input or waste of a member. Both become members. Of two links for one exchange, the upper holds. Any other input follows the database or, if that cuts it off, takes the only member that makes it."
    >
      <MemberPicker
        {...editing}
        label="Link an input of"
        picking={(consumer) => ({ links: [...links, row({ ...blank, consumer })] })}
      />
      {shown.map((link) => (
        <ChosenLink key={link.id} link={link} {...editing} />
      ))}
      {more}
    </Section>
  );
}

function ChosenLink({ link, ...editing }: Editing & { link: LinkRow }) {
  const { database, draft, change } = editing;
  const editedTo = (changes: Partial<LinkRow>) => ({
    links: edited(draft.links, link.id, changes),
  });
  const { needs, all } = useExchanges(draft, link.consumer);
  const alike = all.filter((own) => needsProvider(own) && own.flow.key === link.flow);
  const reach = String(link.exchange ?? "");
  const reaches = alike.map(({ position, amount, unit }) => {
    const size = amount === null ? "no amount" : `${formatNumber(amount)} ${unit}`;
    return [String(position), `Only exchange ${position + 1}: ${size}`] as const;
  });
  const { products } = useExchanges(draft, link.provider);
  const title = `Link to ${nameIn(draft, link.consumer)}`;
  return (
    <fieldset className="stack tight inset" aria-label={title}>
      <div className="line">
        <MemberName draft={draft} member={link.consumer} />
        <Remove what={title} onClick={() => change({ links: dropped(draft.links, link.id) })} />
      </div>
      <div className="line">
        <FlowChoice
          label="Input or waste"
          none="Choose one"
          value={link.flow}
          exchanges={needs}
          onChange={(flow) => change(editedTo({ flow, ...EVERY_EXCHANGE }))}
        />
        {(alike.length > 1 || reach) && (
          <Select
            label="Applies to"
            value={reach}
            options={[["", "Every exchange of this flow"], ...reaches]}
            onChange={(at) => change(editedTo({ exchange: at ? Number(at) : null, replaces: "" }))}
          />
        )}
        {products.length > 1 && (
          <FlowChoice
            label="Provider's product"
            none="The same flow, or else its reference flow"
            value={link.product}
            exchanges={products}
            onChange={(product) => change(editedTo({ product }))}
          />
        )}
      </div>
      {link.replaces && (
        <p className="muted small">
          Only where the database's provider is{" "}
          <ProcessName database={database} id={link.replaces} />.{" "}
          {!reach && (
            <LinkButton onClick={() => change(editedTo(EVERY_EXCHANGE))}>
              Whatever its provider
            </LinkButton>
          )}
        </p>
      )}
      <Tick
        label="Cut it off: it has no provider, and no burden"
        checked={link.isCutOff}
        onChange={(isCutOff) => change(editedTo({ isCutOff, ...NO_PROVIDER }))}
      />
      {link.provider && (
        <div className="toolbar">
          <span className="muted">Provider</span>
          <MemberName draft={draft} member={link.provider} />
          <LinkButton onClick={() => change(editedTo(NO_PROVIDER))}>Change</LinkButton>
        </div>
      )}
      {!link.provider && !link.isCutOff && (
        <MemberPicker
          {...editing}
          label="Provider"
          picking={(provider) => editedTo({ provider })}
        />
      )}
    </fieldset>
  );
}
