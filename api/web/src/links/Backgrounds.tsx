import { useState } from "react";
import { graphql } from "../generated";
import { namesWith, useDatabases } from "../session/access";
import { Dialog } from "../ui/Dialog";
import { Tick } from "../ui/form";
import { Help } from "../ui/Help";
import { counted } from "../ui/numbers";
import { toggleItem } from "../ui/rows";
import { useChange } from "../ui/useChange";

const Relink = graphql(`
  mutation Relink($database: String!, $backgrounds: [String!]!) {
    relink(database: $database, backgrounds: $backgrounds) {
      changes { kind }
      problems { cause remedy }
    }
  }
`);

interface Props {
  names: readonly string[];
  /** In the order in which they were ticked, which is the order in which they apply. */
  chosen: readonly string[];
  onChange: (chosen: string[]) => void;
  /** What choosing none means. */
  otherwise?: string;
}

export function BackgroundChoice({ names, chosen, onChange, otherwise }: Props) {
  if (names.length === 0) return null;
  return (
    <div className="field">
      <span>
        <Help term="background">Backgrounds</Help>
      </span>
      <div className="toolbar backgrounds">
        {names.map((name) => (
          <Tick
            key={name}
            label={name}
            checked={chosen.includes(name)}
            onChange={() => onChange(toggleItem(chosen, name))}
          />
        ))}
      </div>
      <p className="muted small">
        {chosen.length > 0
          ? `It will link into ${chosen.join(", then ")}.`
          : (otherwise ?? "Tick those that should supply the inputs that it does not make itself.")}
      </p>
    </div>
  );
}

export function BackgroundsButton({ database, now }: { database: string; now: string[] }) {
  const [chosen, setChosen] = useState<string[]>();
  const readable = namesWith(useDatabases().data?.databases ?? [], "NUMBERS");
  const write = useChange(Relink, () => setChosen(undefined));
  const report = write.data?.relink;
  return (
    <>
      <button type="button" onClick={() => setChosen(now)}>
        Change backgrounds…
      </button>
      {report && (
        <div className={`notice ${report.problems.length ? "warning" : ""}`} role="status">
          {counted(report.changes.length, "link")} changed.
          {[...new Set(report.problems.map(({ cause, remedy }) => `${cause} ${remedy}`))].map(
            (problem) => (
              <p key={problem}>{problem}</p>
            ),
          )}
        </div>
      )}
      {chosen && (
        <Dialog
          title={`Backgrounds of ${database}`}
          action="Link again"
          write={write}
          onConfirm={() => write.mutate({ database, backgrounds: chosen })}
          onClose={() => setChosen(undefined)}
        >
          <BackgroundChoice
            names={[...new Set([...now, ...readable])].filter((name) => name !== database)}
            chosen={chosen}
            onChange={setChosen}
          />
        </Dialog>
      )}
    </>
  );
}
