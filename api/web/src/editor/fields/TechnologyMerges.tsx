import { useState } from "react";
import { sameName } from "../../lib/lists";
import { RemoveButton } from "../../ui";
import { useEditor } from "../context";
import { asText } from "../model/json";
import { Autocomplete } from "./Autocomplete";
import { findRecords } from "./suggestions";

interface TechnologyMergesProps {
  names: readonly string[];
  onChange: (names: string[]) => void;
}

/** Picks the technologies that the edited one replaces. */
export function TechnologyMerges({ names, onChange }: TechnologyMergesProps) {
  const { databases, record } = useEditor();
  const [text, setText] = useState("");
  const taken = [asText(record.name), ...names];
  const find = async (search: string) =>
    (await findRecords([databases[0]], "TECHNOLOGY", search)).filter(
      ({ value }) => !taken.some((name) => sameName(name, value)),
    );
  const onPick = ({ value }: { value: string }) => {
    setText("");
    onChange([...names, value]);
  };
  return (
    <section className="card stack tight" aria-labelledby="merges-title">
      <h2 id="merges-title">Merge others into it</h2>
      <p className="muted">
        Their processes will use this technology instead, and they are retired.
      </p>
      {names.length > 0 && (
        <ul className="plain chosen">
          {names.map((name) => (
            <li key={name}>
              <span>{name}</span>
              <RemoveButton
                what={name}
                onClick={() => onChange(names.filter((other) => other !== name))}
              />
            </li>
          ))}
        </ul>
      )}
      <Autocomplete
        input={{ "aria-label": "Technology to merge", placeholder: "Search by name" }}
        text={text}
        onText={setText}
        remote={{ key: ["merges", databases[0], taken], find, onPick }}
      />
    </section>
  );
}
