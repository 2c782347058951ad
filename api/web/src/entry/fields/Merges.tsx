import { useState } from "react";
import { sameName } from "../../systems/queries";
import { Remove } from "../../ui/form";
import { useEdited } from "../context";
import { textOf } from "../model/values";
import { findRecords } from "./finding";
import { Suggest } from "./Suggest";

/** The technologies that this one takes the place of. */
export function Merges({
  names,
  onChange,
}: {
  names: readonly string[];
  onChange: (names: string[]) => void;
}) {
  const { databases, record } = useEdited();
  const [text, setText] = useState("");
  const taken = [textOf(record.name), ...names];
  const find = async (sought: string) =>
    (await findRecords([databases[0]], "TECHNOLOGY", sought)).filter(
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
              <Remove what={name} onClick={() => onChange(names.filter((own) => own !== name))} />
            </li>
          ))}
        </ul>
      )}
      <Suggest
        input={{ "aria-label": "Technology to merge", placeholder: "Search by name" }}
        text={text}
        onText={setText}
        finder={{ key: ["merges", databases[0], taken], find, onPick }}
      />
    </section>
  );
}
