import { type ControlProps, useFieldValue } from "../context";
import { asList, asText, parentPath } from "../model/values";

const ECOINVENT = ["Reliability", "Completeness", "Time", "Geography", "Technology", "Sample size"];

/** A pedigree's scores. Their places matter, so one that is not given is null. */
export function PedigreeInput({ path, input }: ControlProps) {
  const [value, set] = useFieldValue(path);
  const system = asText(useFieldValue(`${parentPath(path)}.system`)[0]);
  const stated = asList(value);
  const length = Math.max(stated.length, system === "ecoinvent 2" ? 6 : 5);
  const score = (index: number, text: string) => {
    const scores = Array.from(
      { length: Math.max(stated.length, system.startsWith("ecoinvent") ? length : index + 1) },
      (_, position) => (position === index ? Number(text) || null : (stated[position] ?? null)),
    );
    set(scores.some(Boolean) ? scores : undefined);
  };
  return (
    <fieldset className="toolbar scores" aria-labelledby={`${input.id}-label`}>
      {[...Array(length).keys()].map((index) => (
        <label key={index} className="field">
          <span>{(system.startsWith("ecoinvent") && ECOINVENT[index]) || `No. ${index + 1}`}</span>
          <select
            value={asText(stated[index])}
            onChange={({ target }) => score(index, target.value)}
          >
            {[...new Set(["", "1", "2", "3", "4", "5", asText(stated[index])])].map((option) => (
              <option key={option}>{option}</option>
            ))}
          </select>
        </label>
      ))}
    </fieldset>
  );
}
