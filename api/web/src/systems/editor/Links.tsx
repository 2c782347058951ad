import { Remove } from "../fields";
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

export function Links(editing: Editing) {
  const { links } = editing.draft;
  const [shown, more] = useFirst(links, 10);
  const blank = { flow: "", provider: "", product: "" };
  return (
    <Section
      title="Chosen links"
      note="Another provider for one input or waste of a member. Both become members. Any other input keeps its provider if that is a member, or else takes the only member that makes it."
    >
      <MemberPicker
        {...editing}
        label="Link an input of"
        picking={(consumer) => ({ links: [row({ ...blank, consumer }), ...links] })}
      />
      {shown.map((link) => (
        <ChosenLink key={link.id} link={link} {...editing} />
      ))}
      {more}
    </Section>
  );
}

function ChosenLink({ link, ...editing }: Editing & { link: LinkRow }) {
  const { draft, change } = editing;
  const editedTo = (changes: Partial<LinkRow>) => ({
    links: edited(draft.links, link.id, changes),
  });
  const { needs } = useExchanges(draft, link.consumer);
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
          onChange={(flow) => change(editedTo({ flow }))}
        />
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
      {link.provider ? (
        <div className="toolbar">
          <span className="muted">Provider</span>
          <MemberName draft={draft} member={link.provider} />
          <button
            type="button"
            className="link"
            onClick={() => change(editedTo({ provider: "", product: "" }))}
          >
            Change
          </button>
        </div>
      ) : (
        <MemberPicker
          {...editing}
          label="Provider"
          picking={(provider) => editedTo({ provider })}
        />
      )}
    </fieldset>
  );
}
