import type { EditedDraftFragment, RecordKind } from "../generated/graphql";
import { remarked } from "./model/merge";
import { marked, rowsOf } from "./model/rows";
import type { Fields } from "./model/values";
import { newWork, recordIn, type Work, workOn } from "./model/work";
import { readDraft, readEntry, unlessMissing } from "./queries";

export interface Asked {
  database: string;
  kind: RecordKind;
  key: string;
  draft: string;
  copy: boolean;
}

/** An entry as the server last had it. */
export interface Opened {
  work: Work;
  /** The published record that it changes, as it was then. */
  published?: Fields;
  draft?: EditedDraftFragment;
}

export const isClosed = ({ state }: EditedDraftFragment) =>
  state === "PUBLISHED" || state === "WITHDRAWN";

export function openedDraft(draft: EditedDraftFragment): Opened {
  const began = recordIn(draft.beganFrom);
  const work = workOn(draft.entry, began);
  const published = remarked(marked(began, began), rowsOf(work.record));
  return { work, published: draft.beganFrom ? published : undefined, draft };
}

export async function open({ database, kind, key, draft, copy }: Asked): Promise<Opened> {
  if (draft) return openedDraft(await readDraft(database, draft));
  if (!key) return { work: newWork(kind) };
  const work = workOn(await readEntry(database, kind, key, copy));
  return { work, published: copy ? undefined : work.record };
}

/** What someone else has done to an entry since it was opened. */
export interface Overtaken {
  story: string;
  /** What to go on from. */
  next: Opened;
  /** Their record, and the one that both changes began from. Neither, with nothing to merge. */
  theirs?: Fields;
  base?: Fields;
}

const UNDRAFTED = { draft: "", edition: null };

export async function overtaken(database: string, opened: Opened): Promise<Overtaken | undefined> {
  const { work } = opened;
  let { key, base } = work;
  let { published } = opened;
  let story = "";
  if (work.draft) {
    const draft = await readDraft(database, work.draft);
    if (draft.state === "PUBLISHED") {
      key = draft.key;
      base = "";
      published = work.record;
    }
    if (isClosed(draft)) {
      story = `The draft was ${draft.state.toLowerCase()}, so your changes will begin another. `;
    } else if (draft.edition !== work.edition) {
      const next = openedDraft(draft);
      story = "Someone else has saved this draft since you opened it.";
      return { story, next, theirs: next.work.record, base: work.record };
    }
  }
  const own = story ? { ...work, ...UNDRAFTED } : work;
  const draft = story ? undefined : opened.draft && { ...opened.draft, obstacle: null };
  const blank = newWork(work.kind).record;
  const now = key ? await readEntry(database, work.kind, key).catch(unlessMissing) : undefined;
  if (key && !now) {
    story += "Someone else has retired or renamed this record. You can keep yours as a new one.";
    const record = draft ? own.record : blank;
    return { story, next: { work: { ...own, record, key: "", base: "" }, draft } };
  }
  if (!now || now.base === base) {
    // All that a withdrawn draft held is unsaved again.
    const next = { work: { ...own, record: published ?? blank }, published };
    return story ? { story, next } : undefined;
  }
  const theirs = workOn(now).record;
  story += "Another version of this record has been published since your change began.";
  const record = draft ? own.record : theirs;
  const next = { work: { ...own, record, key: now.key, base: now.base }, published: theirs, draft };
  return { story, next, theirs, base: published };
}
