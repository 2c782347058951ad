import { useEffect, useEffectEvent, useState } from "react";

/** Returns the value once it has stayed the same for `delay` milliseconds. */
export function useDebounced<Value>(value: Value, delay: number): Value {
  const [debounced, setDebounced] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(value), delay);
    return () => clearTimeout(timer);
  }, [value, delay]);
  return debounced;
}

/** Holds an input's text, commits it after a pause, and follows outside changes of `value`. */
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
