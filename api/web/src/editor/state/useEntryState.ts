import { type QueryClient, useQueryClient } from "@tanstack/react-query";
import { useEffect, useEffectEvent, useRef, useState } from "react";
import type { Entry } from "../model/entry";
import { isEqual } from "../model/json";
import type { EntrySource, LoadedEntry } from "./loadEntry";

interface State {
  loaded: LoadedEntry;
  entry: Entry;
}

// Keeps unsaved changes when the browser's Back button, which cannot be stopped, leaves the editor.
// Each viewer has a query client of their own, and so never gets another's.
const unsavedByViewer = new WeakMap<QueryClient, Map<string, State>>();

/** Holds the entry as it was loaded and as it is now, and restores unsaved changes. */
export function useEntryState(initial: LoadedEntry, source: EntrySource) {
  const client = useQueryClient();
  const unsaved = unsavedByViewer.get(client) ?? new Map<string, State>();
  unsavedByViewer.set(client, unsaved);
  const key = JSON.stringify(source);
  const [restored, setRestored] = useState(() => unsaved.get(key));
  const [state, setState] = useState<State>(restored ?? { loaded: initial, entry: initial.entry });
  const { loaded, entry } = state;
  const editableParts = ({ record, merges, reason, related }: Entry) => ({
    record,
    merges,
    reason,
    related: related.map((item) => item.record),
  });
  const isChanged =
    !isEqual(editableParts(entry), editableParts(loaded.entry)) ||
    (!!loaded.draft && entry.base !== loaded.draft.entry.base);
  const isFinished = useRef(false);
  const leave = useEffectEvent(() => {
    if (isChanged && !isFinished.current) unsaved.set(key, state);
  });
  useEffect(() => {
    unsaved.delete(key);
  }, [unsaved, key]);
  useEffect(() => () => leave(), []);
  return {
    loaded,
    entry,
    isChanged,
    isRestored: !!restored,
    change: (change: (entry: Entry) => Entry) =>
      setState((current) => ({ ...current, entry: change(current.entry) })),
    resetTo(loaded: LoadedEntry, entry = loaded.entry) {
      setRestored(undefined);
      setState({ loaded, entry });
    },
    /** Stops the entry from being restored, once it has been saved or discarded. */
    forget() {
      isFinished.current = true;
    },
  };
}

export type EntryState = ReturnType<typeof useEntryState>;
