import { useQuery } from "@tanstack/react-query";
import { type ComponentProps, type KeyboardEvent, useId, useState } from "react";
import { useDebounced } from "../../lib/debounce";

export interface Suggestion {
  label: string;
  detail?: string;
  pick: () => void;
}

/** A suggestion from the server. It is cached, and so holds no callback. */
export interface SearchMatch {
  label: string;
  detail?: string;
}

interface RemoteSearch<Match extends SearchMatch> {
  key: readonly unknown[];
  find: (text: string) => Promise<Match[]>;
  onPick: (match: Match) => void;
}

export interface SuggestionSources<Match extends SearchMatch> {
  remote?: RemoteSearch<Match>;
  /** Suggestions that need no request. They are listed last. */
  local?: (text: string) => Suggestion[];
}

interface Props<Match extends SearchMatch> extends SuggestionSources<Match> {
  input: ComponentProps<"input">;
  text: string;
  onText: (text: string) => void;
}

/** A text input with suggestions, none of which is applied unless it is chosen. */
export function Autocomplete<Match extends SearchMatch>(props: Props<Match>) {
  const { input, text, onText, remote, local } = props;
  const id = useId();
  const [isOpen, setOpen] = useState(false);
  const [active, setActive] = useState(-1);
  const search = useDebounced(text.trim(), 150);
  const query = useQuery({
    queryKey: ["suggestions", remote?.key, search],
    queryFn: () => remote?.find(search) ?? [],
    enabled: isOpen && !!remote,
  });
  const isCurrent = search === text.trim();
  const matches = isOpen && isCurrent ? (query.data ?? []) : [];
  const isSearching = isOpen && !!remote && (!isCurrent || query.isPending);
  const options: Suggestion[] = [
    ...matches.map((match) => ({ ...match, pick: () => remote?.onPick(match) })),
    ...(isOpen && !isSearching ? (local?.(text.trim()) ?? []) : []),
  ];
  const close = () => {
    setOpen(false);
    setActive(-1);
  };
  const pick = (option: Suggestion) => {
    close();
    option.pick();
  };
  const onKeyDown = (event: KeyboardEvent) => {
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
  if (!remote && !local) return <input {...line} onChange={({ target }) => onText(target.value)} />;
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
        onKeyDown={onKeyDown}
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
          {[...options.entries()].map(([index, option]) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents: The keys are the input's.
            <div
              key={index}
              id={`${id}-${index}`}
              role="option"
              tabIndex={-1}
              aria-selected={index === active}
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
