import { useState } from "react";
import { Dialog } from "../ui";
import { useEditor } from "./context";
import { describeValue } from "./model/describeValue";
import { type Entry, referenceTo } from "./model/entry";
import { type MergeDifference, type MergeSide, mergeRecords } from "./model/merge";
import { parseRecord } from "./model/serialize";
import type { EditConflict, LoadedEntry } from "./state/loadEntry";

interface Props {
  conflict: EditConflict;
  entry: Entry;
  onMerged: (loaded: LoadedEntry, entry: Entry) => void;
  onClose: () => void;
}

// These change with every version, so the dialog does not list them.
const VERSION_FIELDS = /^administration\.(version|last_change|created)$/;
const SIDES: Record<MergeSide, string> = { mine: "Keep mine", theirs: "Take theirs" };

export function MergeDialog(props: Props) {
  const {
    conflict: { message, next, theirs, base },
    entry,
    onMerged,
    onClose,
  } = props;
  const { form } = useEditor();
  const [chosen, setChosen] = useState<Record<number, MergeSide>>({});
  const { record, differences, ...marks } =
    theirs && base
      ? mergeRecords(base, parseRecord(entry.record, form), theirs, chosen)
      : { record: entry.record, theirs: undefined, differences: [] };
  const contested = differences.filter(({ isContested }) => isContested);
  const taken = differences.filter(
    (difference) => !difference.isContested && !VERSION_FIELDS.test(difference.path),
  );
  const label = ({ path, within }: MergeDifference) => form.label(path, within);
  const confirm = () => {
    const related = [...next.entry.related, ...entry.related];
    const saved = (next.entry.record === theirs && marks.theirs) || next.entry.record;
    onMerged(
      { ...next, entry: { ...next.entry, record: saved } },
      {
        ...next.entry,
        record,
        reason: entry.reason || next.entry.reason,
        merges: [...new Set([...next.entry.merges, ...entry.merges])],
        related: [...new Map(related.map((item) => [referenceTo(item), item])).values()],
      },
    );
    onClose();
  };
  return (
    <Dialog
      title="It has changed in the meantime"
      action={theirs ? "Merge and go on" : "Go on"}
      onConfirm={confirm}
      onClose={onClose}
    >
      <p className="prose merging">
        {message} Your changes are still here. Check the outcome, then save.
      </p>
      {contested.length > 0 && <h3>You both changed</h3>}
      {contested.map((difference) => (
        <fieldset key={difference.id} className="contested">
          <legend>{label(difference)}</legend>
          <p className="muted small prose">It was: {describeValue(difference.base)}</p>
          {(["mine", "theirs"] as const).map((side) => (
            <label key={side}>
              <input
                type="radio"
                required
                name={`side ${difference.id}`}
                checked={chosen[difference.id] === side}
                onChange={() => setChosen({ ...chosen, [difference.id]: side })}
              />
              <span className="prose">
                <strong>{SIDES[side]}:</strong> {describeValue(difference[side])}
              </span>
            </label>
          ))}
        </fieldset>
      ))}
      {taken.length > 0 && (
        <section className="stack tight" aria-labelledby="taken-title">
          <h3 id="taken-title">Their other changes, which are taken over</h3>
          <dl className="fields">
            {taken.map((difference) => (
              <div key={difference.id}>
                <dt>{label(difference)}</dt>
                <dd className="prose">
                  {difference.base != null && (
                    <del className="changed">{describeValue(difference.base)}</del>
                  )}{" "}
                  <ins className="changed">{describeValue(difference.theirs)}</ins>
                </dd>
              </div>
            ))}
          </dl>
        </section>
      )}
    </Dialog>
  );
}
