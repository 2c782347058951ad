import { useCallback } from "react";
import { useNavigate, useSearchParams } from "react-router";

type UrlChanges = Record<string, string | readonly string[] | null>;

/** Returns a setter of URL parameters. Null removes one, and `isStep` adds a history entry. */
export function useUrlChange(): (changes: UrlChanges, isStep?: boolean) => void {
  const navigate = useNavigate();
  return useCallback(
    (changes, isStep) => {
      // The router's copy lags until the next render, and would undo an earlier change.
      const parameters = new URLSearchParams(window.location.search);
      for (const [name, value] of Object.entries(changes)) {
        parameters.delete(name);
        for (const item of [value ?? []].flat()) parameters.append(name, item);
      }
      navigate({ search: parameters.toString() }, { replace: !isStep });
    },
    [navigate],
  );
}

/** State that is kept in one URL parameter. The default value is left out of the URL. */
export function useUrlState(name: string, fallback: number): [number, (value: number) => void];
export function useUrlState(name: string, fallback: string): [string, (value: string) => void];
export function useUrlState(name: string, fallback: string | number): unknown {
  const text = useSearchParams()[0].get(name);
  const change = useUrlChange();
  const set = useCallback(
    (value: string | number) => change({ [name]: value === fallback ? null : String(value) }),
    [change, name, fallback],
  );
  if (typeof fallback === "string") return [text ?? fallback, set];
  return [text && Number.isFinite(Number(text)) ? Number(text) : fallback, set];
}
