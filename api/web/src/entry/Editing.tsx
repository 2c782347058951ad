import { useEffect, useState } from "react";
import { Link } from "react-router";
import type { Profile } from "../generated/graphql";
import { draftPath } from "../routes/paths";
import { PageHeader } from "../shell/PageHeader";
import { LeaveGuard } from "../ui/LeaveGuard";
import { Failure } from "../ui/Status";
import { useUrlChange, useUrlState } from "../ui/urlState";
import { inWords } from "../ui/words";
import { Checks } from "./Checks";
import { type Edited, EditedContext, type Target } from "./context";
import { DraftNotices } from "./DraftNotices";
import { RelatedDialog } from "./fields/RelatedDialog";
import { shownAt, withArticle } from "./kinds";
import { MergeDialog } from "./MergeDialog";
import type { Form } from "./model/form";
import { unreadIn } from "./model/outgoing";
import { stepsOf, stepWith } from "./model/steps";
import { parentOf } from "./model/values";
import { titleOf } from "./model/work";
import { notesOn } from "./notes";
import type { Asked, Opened } from "./opening";
import { SaveBar } from "./SaveBar";
import { Steps } from "./Steps";
import { usePreview } from "./usePreview";
import { type Action, useSaving } from "./useSaving";
import { useWork } from "./useWork";

interface Props {
  databases: Edited["databases"];
  address: Asked;
  first: Opened;
  form: Form;
  profile: Profile;
  onProfile: (profile: Profile) => void;
  onDraft: (id: string) => void;
}

/** The field or, where the form has none for it, the nearest part that holds it. */
function focus(path: string): void {
  const found = document.querySelector(`[data-field~="${CSS.escape(path)}"]`);
  if (!found) {
    if (path && parentOf(path) !== path) focus(parentOf(path));
    return;
  }
  const control =
    found.querySelector<HTMLElement>("input, select, textarea") ??
    found.querySelector<HTMLElement>("a, button");
  control?.focus({ preventScroll: true });
  found.scrollIntoView({ block: found.clientHeight > innerHeight / 2 ? "start" : "center" });
}

export function Editing({ databases, address, first, form, profile, onProfile, onDraft }: Props) {
  const [database] = databases;
  const working = useWork(first, address);
  const { opened, work, isChanged, change } = working;
  const { kind, record } = work;
  const unread = unreadIn(record, form);
  const checked = usePreview(database, work, form, profile);
  const { write, overtaking, stopMerging } = useSaving(database, working, form, onDraft);
  const notes = notesOn(record, form, opened, unread, checked.preview);

  const steps = stepsOf(kind, form);
  const changeUrl = useUrlChange();
  const [field] = useUrlState("field", "");
  const [stepId] = useUrlState("step", "");
  const [target, setTarget] = useState<Target | null>(field ? { path: field } : null);
  const step = steps.find(({ id }) => id === stepId) ?? stepWith(steps, field) ?? steps[0];
  useEffect(() => {
    if (target) focus(target.path);
  }, [target]);
  const goTo = (path: string) => {
    changeUrl({ step: (stepWith(steps, path) ?? step).id, field: null });
    setTarget({ path });
  };

  // A new form is not red all over before anything was tried.
  const [isStrict, setStrict] = useState(!!(work.key || work.draft));
  const edited: Edited = {
    databases,
    kind,
    profile,
    form,
    record,
    target,
    goTo,
    RelatedDialog,
    isPublished: !!work.key,
    notes: notes.filter(({ rule }) => isStrict || !["mandatory", "reference_flow"].includes(rule)),
    related: work.related,
    update: (update) => change((own) => ({ ...own, record: update(own.record) })),
    relate: (related, replaced) =>
      change((own) => ({
        ...own,
        related: [...own.related.filter((r) => r !== replaced), related],
      })),
  };
  const act = (action: Action) => {
    setStrict(true);
    if (unread[0] && action !== "compare") goTo(unread[0].field);
    else write.mutate(action);
  };
  const obstacle =
    checked.error?.code === "CONFLICT"
      ? "Someone else has changed this record since you opened it. Merge before you save."
      : opened.draft?.obstacle;

  return (
    <EditedContext value={edited}>
      <div className="stack entry" inert={write.isPending}>
        <PageHeader
          database={database}
          kind={work.key ? `Change ${withArticle(kind)}` : `New ${kind.toLowerCase()}`}
          name={titleOf(record) || `Unnamed ${kind.toLowerCase()}`}
        >
          {opened.draft && (
            <>
              <span className="badge accent">{inWords(opened.draft.state)}</span>
              <Link to={draftPath(database, opened.draft.id)}>The draft and its review</Link>
            </>
          )}
          {work.key && <Link to={shownAt(database, kind, work.key)}>The published version</Link>}
        </PageHeader>
        {working.isRestored && (
          <p className="notice" role="status">
            These are the changes that you left unsaved.
            <button type="button" onClick={() => working.goOnFrom(first)}>
              Discard them
            </button>
          </p>
        )}
        {obstacle ? (
          <p className="notice warning" role="alert">
            {obstacle}
            <button type="button" onClick={() => act("compare")}>
              Compare and merge
            </button>
          </p>
        ) : (
          checked.error && <Failure message={`It cannot be checked. ${checked.error.message}`} />
        )}
        {opened.draft && <DraftNotices draft={opened.draft} />}
        <Checks
          notes={notes}
          checked={checked}
          onProfile={onProfile}
          onOpen={() => setStrict(true)}
        />
        <Steps
          steps={steps}
          step={step}
          checked={checked}
          merges={work.merges}
          onMerges={(merges) => change((own) => ({ ...own, merges }))}
          onStep={(id) => {
            setTarget(null);
            changeUrl({ step: id, field: null });
          }}
        />
      </div>
      <SaveBar working={working} write={write} unread={unread.length} onAct={act} />
      {overtaking && (
        <MergeDialog
          overtaken={overtaking}
          work={work}
          onMerged={working.goOnFrom}
          onClose={stopMerging}
        />
      )}
      {isChanged && <LeaveGuard what={kind.toLowerCase()} onLeave={working.forget} />}
    </EditedContext>
  );
}
