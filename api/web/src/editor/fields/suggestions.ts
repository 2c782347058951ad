import { matchesFilter } from "../../lib/lists";
import type { EditorContextValue } from "../context";
import type { FieldDefinition } from "../model/formSchema";
import { fieldName } from "../model/json";
import type { Suggestion, SuggestionSources } from "./Autocomplete";
import { findGroups, findPlaces, findRecords, type RecordMatch } from "./searchRecords";

type Terms = FieldDefinition["terms"];

/** An exact fit comes first. */
export function matchingTerms(
  terms: Terms,
  text: string,
  onPick: (value: string) => void,
): Suggestion[] {
  const isExact = ({ value }: Terms[number]) => Number(value.toLowerCase() === text.toLowerCase());
  return terms
    .filter(({ value, label }) => matchesFilter([value, label], text))
    .toSorted((a, b) => isExact(b) - isExact(a))
    .map(({ value, label }) => ({
      label,
      detail: value === label ? "" : value,
      pick: () => onPick(value),
    }));
}

export function suggestionsFor(
  { path, terms }: FieldDefinition,
  { databases, kind }: EditorContextValue,
  set: (text: string) => void,
): SuggestionSources<RecordMatch> {
  const key = [databases, kind, path];
  const local = terms.length ? (text: string) => matchingTerms(terms, text, set) : undefined;
  const onPick = ({ value }: RecordMatch) => set(value);
  if (path === "name" || path === "title") {
    const find = async (text: string) => (text ? findRecords(databases, kind, text) : []);
    return { remote: { key, find, onPick: ({ label }) => set(label) } };
  }
  if (path === "group")
    return { remote: { key, find: (text) => findGroups(databases, text), onPick } };
  if (fieldName(path) !== "location") return { local };
  // The form lists the countries, so these are only the data's own places.
  const find = async (text: string) =>
    text
      ? (await findPlaces(databases, text)).filter(
          (place) => !terms.some(({ value }) => value === place.value),
        )
      : [];
  return { remote: { key, find, onPick }, local };
}
