import type { EditedDraftFragment, RecordKind } from "../../generated/graphql";
import { type Entry, newEntry, recordOf, toEntry } from "../model/entry";
import type { JsonObject } from "../model/json";
import { alignRowIds } from "../model/merge";
import { rowsOf, withRowIds } from "../model/rows";
import { ignoreNotFound, readDraft, readEntry } from "../queries";

export interface EntrySource {
  database: string;
  kind: RecordKind;
  key: string;
  draft: string;
  copy: boolean;
}

/** An entry as the server last had it. */
export interface LoadedEntry {
  entry: Entry;
  /** The published record that it changes, as it was then. */
  published?: JsonObject;
  draft?: EditedDraftFragment;
}

export const isClosed = ({ state }: EditedDraftFragment) =>
  state === "PUBLISHED" || state === "WITHDRAWN";

export function loadedDraft(draft: EditedDraftFragment): LoadedEntry {
  const original = recordOf(draft.beganFrom);
  const entry = toEntry(draft.entry, original);
  const published = alignRowIds(withRowIds(original, original), rowsOf(entry.record));
  return { entry, published: draft.beganFrom ? published : undefined, draft };
}

export async function loadEntry({
  database,
  kind,
  key,
  draft,
  copy,
}: EntrySource): Promise<LoadedEntry> {
  if (draft) return loadedDraft(await readDraft(database, draft));
  if (!key) return { entry: newEntry(kind) };
  const entry = toEntry(await readEntry(database, kind, key, copy));
  return { entry, published: copy ? undefined : entry.record };
}

/** What someone else has done to an entry since it was opened. */
export interface EditConflict {
  message: string;
  /** The state that editing continues from. */
  next: LoadedEntry;
  /** Their record, and the common base. Both are absent if there is nothing to merge. */
  theirs?: JsonObject;
  base?: JsonObject;
}

const NO_DRAFT = { draft: "", edition: null };

/** Fetches the latest draft and record, to see whether someone else has changed either. */
export async function findConflict(
  database: string,
  loaded: LoadedEntry,
): Promise<EditConflict | undefined> {
  const { entry } = loaded;
  let { key, base } = entry;
  let { published } = loaded;
  let message = "";
  if (entry.draft) {
    const draft = await readDraft(database, entry.draft);
    if (draft.state === "PUBLISHED") {
      key = draft.key;
      base = "";
      published = entry.record;
    }
    if (isClosed(draft)) {
      message = `The draft was ${draft.state.toLowerCase()}, so your changes will begin another. `;
    } else if (draft.edition !== entry.edition) {
      const next = loadedDraft(draft);
      message = "Someone else has saved this draft since you opened it.";
      return { message, next, theirs: next.entry.record, base: entry.record };
    }
  }
  const mine = message ? { ...entry, ...NO_DRAFT } : entry;
  const draft = message ? undefined : loaded.draft && { ...loaded.draft, obstacle: null };
  const blank = newEntry(entry.kind).record;
  const latest = key ? await readEntry(database, entry.kind, key).catch(ignoreNotFound) : undefined;
  if (key && !latest) {
    message += "Someone else has retired or renamed this record. You can keep yours as a new one.";
    const record = draft ? mine.record : blank;
    return { message, next: { entry: { ...mine, record, key: "", base: "" }, draft } };
  }
  if (!latest || latest.base === base) {
    // All that a withdrawn draft held is unsaved again.
    const next = { entry: { ...mine, record: published ?? blank }, published };
    return message ? { message, next } : undefined;
  }
  const theirs = toEntry(latest).record;
  message += "Another version of this record has been published since your change began.";
  const record = draft ? mine.record : theirs;
  const next = {
    entry: { ...mine, record, key: latest.key, base: latest.base },
    published: theirs,
    draft,
  };
  return { message, next, theirs, base: published };
}
