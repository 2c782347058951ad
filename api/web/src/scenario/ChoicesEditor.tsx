import { type ReactNode, useState } from "react";
import type { ChoicesInput } from "../generated/graphql";
import { inWords } from "../lib/format";
import { Button, LinkButton } from "../ui";
import { ChoiceDescription } from "./ChoiceDescription";
import { type ListedChoice, listChoices, withChoices, withoutChoice } from "./choices";
import { AllocationForm } from "./forms/AllocationForm";
import { AmountForm } from "./forms/AmountForm";
import { ChoiceDialog } from "./forms/ChoiceForm";
import { ParameterForm } from "./forms/ParameterForm";
import { RecyclingForm } from "./forms/RecyclingForm";
import { MarginalForm, SwapForm } from "./forms/SwapForm";

const FORMS = [
  { title: "Swap a provider", Form: SwapForm },
  { title: "Name a marginal supplier", Form: MarginalForm },
  { title: "Change an amount", Form: AmountForm },
  { title: "Change a parameter", Form: ParameterForm },
  { title: "Choose allocation", Form: AllocationForm },
  { title: "Model recycling", Form: RecyclingForm },
];

interface ListProps {
  database: string;
  value: ChoicesInput;
  /** What to say under a choice, such as what came of it. */
  note?: (entry: ListedChoice) => ReactNode;
}

interface Props extends ListProps {
  onChange: (choices: ChoicesInput) => void;
  /** The key of the process that the forms begin with. */
  process?: string;
}

/** A list of choices, with a guided form for each kind. It may stand inside another form. */
export function ChoicesEditor({ database, value, onChange, process = "", note }: Props) {
  const [open, setOpen] = useState<(typeof FORMS)[number] | null>(null);
  return (
    <div className="stack tight">
      <ChoiceList
        database={database}
        value={value}
        note={note}
        onRemove={(entry) => onChange(withoutChoice(value, entry))}
      />
      <fieldset className="chart-switch" aria-label="Add a change">
        {FORMS.map((form) => (
          <Button key={form.title} onClick={() => setOpen(form)}>
            <span aria-hidden="true" className="muted">
              +{" "}
            </span>
            {form.title}
          </Button>
        ))}
      </fieldset>
      {open && (
        <ChoiceDialog
          title={open.title}
          onAdd={(added) => onChange(withChoices(value, added))}
          onClose={() => setOpen(null)}
        >
          {(add) => <open.Form database={database} process={process} onAdd={add} />}
        </ChoiceDialog>
      )}
    </div>
  );
}

export function ChoiceList(props: ListProps & { onRemove?: (entry: ListedChoice) => void }) {
  const { database, value, note, onRemove } = props;
  const entries = listChoices(value);
  if (!entries.length) return null;
  return (
    <ul className="plain choice-list">
      {entries.map((entry) => (
        <li key={`${entry.kind} ${entry.index}`}>
          <span className="badge">{inWords(entry.kind)}</span>
          <div>
            <ChoiceDescription database={database} entry={entry} /> {note?.(entry)}
          </div>
          {onRemove && (
            <LinkButton className="small" onClick={() => onRemove(entry)}>
              Remove
            </LinkButton>
          )}
        </li>
      ))}
    </ul>
  );
}
