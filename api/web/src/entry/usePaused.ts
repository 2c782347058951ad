import { useEffect, useState } from "react";

/** The value as it was when it last stood still for so many milliseconds. */
export function usePaused<Held>(value: Held, pause: number): Held {
  const [paused, setPaused] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setPaused(value), pause);
    return () => clearTimeout(timer);
  }, [value, pause]);
  return paused;
}
