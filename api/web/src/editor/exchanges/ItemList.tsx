import { type ReactNode, useState } from "react";
import { Button, Figure, LinkButton, ShowMore } from "../../ui";
import { useEditor, useFieldValue, useOpen } from "../context";
import { FieldSet, usePathsIn } from "../fields/Field";
import { hasError, Notes } from "../fields/Notes";
import { type AmountPaths, amountText, withAmount } from "../model/amounts";
import { asObject, asObjects, type JsonObject } from "../model/json";
import { isAmong, isWithin, valueAt } from "../model/paths";
import type { Preview } from "../state/usePreview";

const PAGE = 20;

interface Props {
  path: string;
  /** The noun for one item. */
  what: string;
  blank: JsonObject;
  /** The fields that stand in an item's line. */
  inLine: readonly string[];
  line: (path: string) => ReactNode;
  details?: (path: string) => ReactNode;
}

/** A list with a line for each item, and its other fields behind a button. */
export function ItemList(props: Props) {
  const { path, what, blank } = props;
  const { goTo, target, notes } = useEditor();
  const [value, set] = useFieldValue(path);
  const items = asObjects(value);
  const [limit, setLimit] = useState(PAGE);
  const targetIndex = target?.path.startsWith(`${path}[`)
    ? Number.parseInt(target.path.slice(path.length + 1), 10)
    : 0;
  if (targetIndex >= limit) setLimit(targetIndex + 1);
  return (
    <div className="stack tight" data-field={path}>
      <Notes notes={notes.filter(({ field }) => field === path)} />
      {[...items.slice(0, limit).keys()].map((index) => (
        <Item
          key={index}
          {...props}
          path={`${path}[${index}]`}
          what={`${what} ${index + 1}`}
          onRemove={() => set(items.toSpliced(index, 1))}
        />
      ))}
      <div className="toolbar">
        <Button
          onClick={() => {
            set([...items, blank]);
            goTo(`${path}[${items.length}]`);
          }}
        >
          Add a {what}
        </Button>
        <ShowMore left={items.length - limit} isLink onClick={() => setLimit(limit * 5)} />
      </div>
    </div>
  );
}

function Item({ path, what, inLine, line, details, onRemove }: Props & { onRemove: () => void }) {
  const others = usePathsIn(path, inLine);
  const [isOpen, setOpen] = useOpen(others);
  const notes = useEditor().notes.filter(
    ({ field }) => isWithin(field, path) && !(isOpen && isAmong(field, others)),
  );
  return (
    <fieldset className="exchange" data-field={path} aria-label={what}>
      <div className="line">
        {line(path)}
        <RowButtons what={what} isOpen={isOpen} onRemove={onRemove} onOpen={setOpen} />
      </div>
      <Notes notes={notes} linksToField inRow />
      {isOpen && (
        <div className="stack details">
          {details?.(path)}
          <FieldSet paths={others} />
        </div>
      )}
    </fieldset>
  );
}

interface ValueProps {
  path: string;
  label: string;
  of: AmountPaths;
  preview?: Preview;
}

/** An input for a number or a formula, followed by the formula's value. */
export function ValueInput({ path, label, of, preview }: ValueProps) {
  const [value, set] = useFieldValue(path);
  const paths = [of.value, of.formula].map((name) => `${path}.${name}`);
  const isFaulty = hasError(useEditor().notes.filter(({ field }) => paths.includes(field)));
  const item = asObject(value);
  const previewed = asObject(valueAt(preview?.record, path));
  const outcome = item.formula && previewed.formula === item.formula && previewed[of.value];
  return (
    <>
      <div className="amount" data-field={paths.join(" ")}>
        <input
          aria-label={label}
          aria-invalid={isFaulty}
          placeholder={`${label} or formula`}
          autoComplete="off"
          spellCheck={false}
          value={amountText(item, of)}
          onChange={({ target }) => set(withAmount(item, of, target.value))}
        />
      </div>
      <span className="worked small outcome">
        {typeof outcome === "number" && !isFaulty && (
          <>
            = <Figure value={outcome} />
          </>
        )}
      </span>
    </>
  );
}

interface RowButtonsProps {
  what: string;
  isOpen: boolean;
  onOpen: (isOpen: boolean) => void;
  onRemove: () => void;
}

export function RowButtons({ what, isOpen, onOpen, onRemove }: RowButtonsProps) {
  return (
    <>
      <LinkButton aria-expanded={isOpen} onClick={() => onOpen(!isOpen)}>
        Details
      </LinkButton>
      <LinkButton className="cross" aria-label={`Remove ${what}`} onClick={onRemove}>
        ×
      </LinkButton>
    </>
  );
}
