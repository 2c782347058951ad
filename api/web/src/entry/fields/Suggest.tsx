import { useQuery } from "@tanstack/react-query";
import { type ComponentProps, type KeyboardEvent, useId, useState } from "react";
import { usePaused } from "../usePaused";

export interface Suggestion {
  label: string;
  detail?: string;
  pick: () => void;
}

/** Something that the server suggests. It is kept, and so holds no function. */
export interface Found {
  label: string;
  detail?: string;
}

interface Finder<Own extends Found> {
  key: readonly unknown[];
  find: (text: string) => Promise<Own[]>;
  onPick: (found: Own) => void;
}

export interface Suggesting<Own extends Found> {
  finder?: Finder<Own>;
  /** Those that need no search. They come last. */
  known?: (text: string) => Suggestion[];
}

interface Props<Own extends Found> extends Suggesting<Own> {
  input: ComponentProps<"input">;
  text: string;
  onText: (text: string) => void;
}

/** A line of text with suggestions. None is taken unless it is chosen. */
export function Suggest<Own extends Found>({ input, text, onText, finder, known }: Props<Own>) {
  const id = useId();
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const sought = usePaused(text.trim(), 150);
  const query = useQuery({
    queryKey: ["suggestions", finder?.key, sought],
    queryFn: () => finder?.find(sought) ?? [],
    enabled: isOpen && !!finder,
  });
  const isCurrent = sought === text.trim();
  const found = isOpen && isCurrent ? (query.data ?? []) : [];
  const isSearching = isOpen && !!finder && (!isCurrent || query.isPending);
  const options: Suggestion[] = [
    ...found.map((own) => ({ ...own, pick: () => finder?.onPick(own) })),
    ...(isOpen && !isSearching ? (known?.(text.trim()) ?? []) : []),
  ];
  const close = () => {
    setOpen(false);
    setActive(-1);
  };
  const pick = (option: Suggestion) => {
    close();
    option.pick();
  };
  const steer = (event: KeyboardEvent) => {
    const option = options[active];
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      const next =
        event.key === "ArrowDown"
          ? Math.min(active + 1, options.length - 1)
          : Math.max(active - 1, -1);
      setOpen(true);
      setActive(next);
      document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: "nearest" });
    } else if (event.key === "Enter" && option) pick(option);
    else if (event.key === "Escape" && options.length) close();
    else return;
    event.preventDefault();
  };
  const line = { ...input, autoComplete: "off", value: text };
  if (!finder && !known) return <input {...line} onChange={({ target }) => onText(target.value)} />;
  return (
    <div className="suggest">
      <input
        {...line}
        role="combobox"
        aria-autocomplete="list"
        aria-expanded={options.length > 0}
        aria-controls={id}
        aria-activedescendant={options[active] && `${id}-${active}`}
        onChange={({ target }) => {
          onText(target.value);
          setOpen(true);
          setActive(-1);
        }}
        onClick={() => setOpen(true)}
        onKeyDown={steer}
        onBlur={(event) => {
          close();
          input.onBlur?.(event);
        }}
      />
      {options.length > 0 && (
        <div
          id={id}
          role="listbox"
          aria-label="Suggestions"
          tabIndex={-1}
          onMouseDown={(event) => event.preventDefault()}
        >
          {[...options.entries()].map(([at, option]) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents: The keys are the input's.
            <div
              key={at}
              id={`${id}-${at}`}
              role="option"
              tabIndex={-1}
              aria-selected={at === active}
              onClick={() => pick(option)}
            >
              {option.label} {option.detail && <span className="muted small">{option.detail}</span>}
            </div>
          ))}
        </div>
      )}
      {isOpen && query.error && (
        <p className="muted small">No suggestions: {query.error.message}</p>
      )}
    </div>
  );
}
