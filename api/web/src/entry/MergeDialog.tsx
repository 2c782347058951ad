import { useState } from "react";
import { Dialog } from "../ui/Dialog";
import { useEdited } from "./context";
import { type Difference, merged, type Side } from "./model/merge";
import { settled } from "./model/outgoing";
import { valueInWords } from "./model/wording";
import { referenceTo, type Work } from "./model/work";
import type { Opened, Overtaken } from "./opening";

interface Props {
  overtaken: Overtaken;
  work: Work;
  onMerged: (opened: Opened, work: Work) => void;
  onClose: () => void;
}

// They change with every version.
const UNREMARKABLE = /^administration\.(version|last_change|created)$/;
const SIDES: Record<Side, string> = { mine: "Keep mine", theirs: "Take theirs" };

export function MergeDialog({
  overtaken: { story, next, theirs, base },
  work,
  onMerged,
  onClose,
}: Props) {
  const { form } = useEdited();
  const [chosen, setChosen] = useState<Record<number, Side>>({});
  const { record, differences, ...marks } =
    theirs && base
      ? merged(base, settled(work.record, form), theirs, chosen)
      : { record: work.record, theirs: undefined, differences: [] };
  const contested = differences.filter(({ isContested }) => isContested);
  const taken = differences.filter((own) => !own.isContested && !UNREMARKABLE.test(own.path));
  const label = ({ path, within }: Difference) => form.label(path, within);
  const goOn = () => {
    const related = [...next.work.related, ...work.related];
    const saved = (next.work.record === theirs && marks.theirs) || next.work.record;
    onMerged(
      { ...next, work: { ...next.work, record: saved } },
      {
        ...next.work,
        record,
        reason: work.reason || next.work.reason,
        merges: [...new Set([...next.work.merges, ...work.merges])],
        related: [...new Map(related.map((own) => [referenceTo(own), own])).values()],
      },
    );
    onClose();
  };
  return (
    <Dialog
      title="It has changed in the meantime"
      action={theirs ? "Merge and go on" : "Go on"}
      onConfirm={goOn}
      onClose={onClose}
    >
      <p className="prose merging">
        {story} Your changes are still here. Check the outcome, then save.
      </p>
      {contested.length > 0 && <h3>You both changed</h3>}
      {contested.map((own) => (
        <fieldset key={own.id} className="contested">
          <legend>{label(own)}</legend>
          <p className="muted small prose">It was: {valueInWords(own.base)}</p>
          {(["mine", "theirs"] as const).map((side) => (
            <label key={side}>
              <input
                type="radio"
                required
                name={`side ${own.id}`}
                checked={chosen[own.id] === side}
                onChange={() => setChosen({ ...chosen, [own.id]: side })}
              />
              <span className="prose">
                <strong>{SIDES[side]}:</strong> {valueInWords(own[side])}
              </span>
            </label>
          ))}
        </fieldset>
      ))}
      {taken.length > 0 && (
        <section className="stack tight" aria-labelledby="taken-title">
          <h3 id="taken-title">Their other changes, which are taken over</h3>
          <dl className="fields">
            {taken.map((own) => (
              <div key={own.id}>
                <dt>{label(own)}</dt>
                <dd className="prose">
                  {own.base != null && <del className="changed">{valueInWords(own.base)}</del>}{" "}
                  <ins className="changed">{valueInWords(own.theirs)}</ins>
                </dd>
              </div>
            ))}
          </dl>
        </section>
      )}
    </Dialog>
  );
}
