import { useEffect, useEffectEvent, useState } from "react";

/** Text that is being typed. It is committed after a pause, and follows outside changes. */
export function useDebouncedInput(
  value: string,
  commit: (text: string) => void,
  delay = 180,
): [string, (text: string) => void] {
  const [typed, setTyped] = useState(value);
  const [seen, setSeen] = useState(value);
  if (value !== seen) {
    setSeen(value);
    setTyped(value);
  }
  const settle = useEffectEvent(commit);
  useEffect(() => {
    if (typed === value) return;
    const timer = setTimeout(() => settle(typed), delay);
    return () => clearTimeout(timer);
  }, [typed, value, delay]);
  return [typed, setTyped];
}
