import { useState } from "react";
import { PROFILES } from "../curation/checks/ProfileSelect";
import type { Profile } from "../generated/graphql";
import { LinkButton, ShowMore } from "../ui";
import { useEditor } from "./context";
import { Notes, SeverityCounts } from "./fields/Notes";
import type { Note } from "./model/serialize";
import type { PreviewState } from "./state/usePreview";

interface Props {
  notes: readonly Note[];
  previewState: PreviewState;
  onProfile: (profile: Profile) => void;
  onOpen: () => void;
}

const SHOWN = 30;

/** Lists all findings and comments, each with a link to its field. */
export function ChecksPanel({ notes, previewState, onProfile, onOpen }: Props) {
  const { profile } = useEditor();
  const [shown, setShown] = useState(0);
  return (
    <section
      className="card stack tight entry-checks"
      aria-label="Checks"
      aria-busy={!previewState.isCurrent}
    >
      <div className="toolbar">
        <h2>Checks</h2>
        <span className="toolbar grow">
          <SeverityCounts notes={notes} inWords />
          {notes.length > 0 ? (
            <LinkButton
              aria-expanded={shown > 0}
              onClick={() => {
                setShown(shown ? 0 : SHOWN);
                onOpen();
              }}
            >
              {shown ? "Hide the list" : "List them"}
            </LinkButton>
          ) : (
            previewState.preview &&
            previewState.isCurrent && <span className="badge accent">All passed</span>
          )}
          {!previewState.isCurrent && <span className="muted small">Checking…</span>}
        </span>
        <select
          aria-label="Check against"
          value={profile}
          onChange={({ target }) => onProfile(target.value as Profile)}
        >
          {PROFILES.map(({ value, label }) => (
            <option key={value} value={value}>
              {label} rules
            </option>
          ))}
        </select>
      </div>
      <Notes notes={notes.slice(0, shown)} linksToField />
      {shown > 0 && <ShowMore left={notes.length - shown} onClick={() => setShown(shown * 5)} />}
    </section>
  );
}
