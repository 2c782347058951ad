import { useState } from "react";
import { graphql } from "../graphql/client";
import { useGraphqlMutation } from "../graphql/mutations";
import { counted } from "../lib/format";
import { toggleItem } from "../lib/lists";
import { namesWith, useDatabases } from "../session/access";
import { Button, Checkbox, Dialog, Help } from "../ui";
import { useAnnounceMoves } from "./Moves";

const Relink = graphql(`
  mutation Relink($database: String!, $backgrounds: [String!]!) {
    relink(database: $database, backgrounds: $backgrounds) {
      changes { kind }
      moves { ...ShownMoves }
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

export function BackgroundPicker({ names, chosen, onChange, otherwise }: Props) {
  if (names.length === 0) return null;
  return (
    <div className="field">
      <span>
        <Help term="background">Backgrounds</Help>
      </span>
      <div className="toolbar backgrounds">
        {names.map((name) => (
          <Checkbox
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

export function BackgroundsButton({ database, current }: { database: string; current: string[] }) {
  const [chosen, setChosen] = useState<string[]>();
  const readable = namesWith(useDatabases().data?.databases ?? [], "NUMBERS");
  const announce = useAnnounceMoves();
  const mutation = useGraphqlMutation(Relink, ({ relink }) => {
    setChosen(undefined);
    announce(relink.moves);
  });
  const report = mutation.data?.relink;
  return (
    <>
      <Button onClick={() => setChosen(current)}>Change backgrounds…</Button>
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
          mutation={mutation}
          onConfirm={() => mutation.mutate({ database, backgrounds: chosen })}
          onClose={() => setChosen(undefined)}
        >
          <BackgroundPicker
            names={[...new Set([...current, ...readable])].filter((name) => name !== database)}
            chosen={chosen}
            onChange={setChosen}
          />
        </Dialog>
      )}
    </>
  );
}
