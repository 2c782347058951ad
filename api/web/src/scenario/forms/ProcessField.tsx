import { type ReactNode, useState } from "react";
import type { ProcessWithExchangesFragment } from "../../generated/graphql";
import { useProcessExchanges, useWithBackgrounds } from "../../process/lookup";
import { ProcessPicker } from "../../search/ProcessPicker";
import type { FieldProps } from "../../ui";
import { LinkButton, Status } from "../../ui";
import { ProcessName } from "../ChoiceDescription";

interface SearchProps {
  label: string;
  database: string;
  initial?: string;
  /** The database to search at first. By default the first background, which has more to offer. */
  startIn?: string;
  onPick: (key: string) => void;
}

/** Finds a process in the database or one of its backgrounds. */
export function ProcessSearch({ label, database, initial, startIn, onPick }: SearchProps) {
  const databases = useWithBackgrounds(database);
  return (
    <ProcessPicker
      label={label}
      databases={databases}
      initial={initial}
      startIn={startIn || databases[1]}
      onPick={({ key }) => onPick(key)}
    />
  );
}

export function ProcessField(props: FieldProps & Omit<SearchProps, "onPick">) {
  const { value, onChange, ...search } = props;
  const { label, database } = search;
  if (!value) return <ProcessSearch {...search} onPick={onChange} />;
  return (
    <div className="field">
      <span>{label}</span>
      <span>
        <ProcessName database={database} id={value} />{" "}
        <LinkButton aria-label={`Choose another: ${label}`} onClick={() => onChange("")}>
          Choose another
        </LinkButton>
      </span>
    </div>
  );
}

interface ForProcessProps {
  database: string;
  initial: string;
  label?: string;
  children: (process: ProcessWithExchangesFragment) => ReactNode;
}

/** Asks for a process, and then shows fields that start afresh with each. */
export function ForProcess({ database, initial, label = "Process", children }: ForProcessProps) {
  const [key, setKey] = useState(initial);
  const query = useProcessExchanges(database, key);
  return (
    <>
      <ProcessField
        label={label}
        database={database}
        startIn={database}
        value={key}
        onChange={setKey}
      />
      {key && (
        <Status key={key} query={query}>
          {children}
        </Status>
      )}
    </>
  );
}
