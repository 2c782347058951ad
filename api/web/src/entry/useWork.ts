import { type QueryClient, useQueryClient } from "@tanstack/react-query";
import { useEffect, useEffectEvent, useRef, useState } from "react";
import { isSame } from "./model/values";
import type { Work } from "./model/work";
import type { Asked, Opened } from "./opening";

interface State {
  opened: Opened;
  work: Work;
}

// The browser's Back button cannot be stopped, so work that it leaves waits here. Each viewer has a
// client of their own, and so never gets another's.
const left = new WeakMap<QueryClient, Map<string, State>>();

/** The entry as it was opened and as it is now. */
export function useWork(first: Opened, address: Asked) {
  const client = useQueryClient();
  const waiting = left.get(client) ?? new Map<string, State>();
  left.set(client, waiting);
  const key = JSON.stringify(address);
  const [restored, setRestored] = useState(() => waiting.get(key));
  const [state, setState] = useState<State>(restored ?? { opened: first, work: first.work });
  const { opened, work } = state;
  const said = ({ record, merges, reason, related }: Work) => ({
    record,
    merges,
    reason,
    related: related.map((own) => own.record),
  });
  const isChanged =
    !isSame(said(work), said(opened.work)) ||
    (!!opened.draft && work.base !== opened.draft.entry.base);
  const isOver = useRef(false);
  const leave = useEffectEvent(() => {
    if (isChanged && !isOver.current) waiting.set(key, state);
  });
  useEffect(() => {
    waiting.delete(key);
  }, [waiting, key]);
  useEffect(() => () => leave(), []);
  return {
    opened,
    work,
    isChanged,
    isRestored: !!restored,
    change: (change: (work: Work) => Work) =>
      setState((own) => ({ ...own, work: change(own.work) })),
    goOnFrom(opened: Opened, work = opened.work) {
      setRestored(undefined);
      setState({ opened, work });
    },
    /** For when it is saved or discarded, and the page is about to be left. */
    forget() {
      isOver.current = true;
    },
  };
}

export type Working = ReturnType<typeof useWork>;
