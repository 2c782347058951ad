import { useEffect, useEffectEvent, useState } from "react";

/** Text that is being typed. It is committed after a pause, and follows outside changes. */
export function useDraft(
  value: string,
  commit: (text: string) => void,
  pause = 180,
): [string, (text: string) => void] {
  const [draft, setDraft] = useState(value);
  const [seen, setSeen] = useState(value);
  if (value !== seen) {
    setSeen(value);
    setDraft(value);
  }
  const settle = useEffectEvent(commit);
  useEffect(() => {
    if (draft === value) return;
    const timer = setTimeout(() => settle(draft), pause);
    return () => clearTimeout(timer);
  }, [draft, value, pause]);
  return [draft, setDraft];
}
