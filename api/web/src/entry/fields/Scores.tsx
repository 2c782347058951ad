import { type ControlProps, useValue } from "../context";
import { listOf, parentOf, textOf } from "../model/values";

const ECOINVENT = ["Reliability", "Completeness", "Time", "Geography", "Technology", "Sample size"];

/** A pedigree's scores. Their places matter, so one that is not given is null. */
export function Scores({ path, input }: ControlProps) {
  const [value, set] = useValue(path);
  const system = textOf(useValue(`${parentOf(path)}.system`)[0]);
  const given = listOf(value);
  const length = Math.max(given.length, system === "ecoinvent 2" ? 6 : 5);
  const score = (at: number, text: string) => {
    const scores = Array.from(
      { length: Math.max(given.length, system.startsWith("ecoinvent") ? length : at + 1) },
      (_, own) => (own === at ? Number(text) || null : (given[own] ?? null)),
    );
    set(scores.some(Boolean) ? scores : undefined);
  };
  return (
    <fieldset className="toolbar scores" aria-labelledby={`${input.id}-label`}>
      {[...Array(length).keys()].map((at) => (
        <label key={at} className="field">
          <span>{(system.startsWith("ecoinvent") && ECOINVENT[at]) || `No. ${at + 1}`}</span>
          <select value={textOf(given[at])} onChange={({ target }) => score(at, target.value)}>
            {[...new Set(["", "1", "2", "3", "4", "5", textOf(given[at])])].map((own) => (
              <option key={own}>{own}</option>
            ))}
          </select>
        </label>
      ))}
    </fieldset>
  );
}
