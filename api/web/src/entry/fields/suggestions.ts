import { fits } from "../../ui/rows";
import type { Edited } from "../context";
import type { FormField } from "../model/form";
import { nameOf } from "../model/values";
import { type FoundRecord, findGroups, findPlaces, findRecords } from "./finding";
import type { Suggesting, Suggestion } from "./Suggest";

type Terms = FormField["terms"];

/** An exact fit comes first. */
export function termsLike(
  terms: Terms,
  text: string,
  onPick: (value: string) => void,
): Suggestion[] {
  const isExact = ({ value }: Terms[number]) => Number(value.toLowerCase() === text.toLowerCase());
  return terms
    .filter(({ value, label }) => fits([value, label], text))
    .toSorted((a, b) => isExact(b) - isExact(a))
    .map(({ value, label }) => ({
      label,
      detail: value === label ? "" : value,
      pick: () => onPick(value),
    }));
}

export function suggestionsFor(
  { path, terms }: FormField,
  { databases, kind }: Edited,
  set: (text: string) => void,
): Suggesting<FoundRecord> {
  const key = [databases, kind, path];
  const known = terms.length ? (text: string) => termsLike(terms, text, set) : undefined;
  const onPick = ({ value }: FoundRecord) => set(value);
  if (path === "name" || path === "title") {
    const find = async (text: string) => (text ? findRecords(databases, kind, text) : []);
    return { finder: { key, find, onPick: ({ label }) => set(label) } };
  }
  if (path === "group")
    return { finder: { key, find: (text) => findGroups(databases, text), onPick } };
  if (nameOf(path) !== "location") return { known };
  // The form lists the countries, so these are only the data's own places.
  const find = async (text: string) =>
    text
      ? (await findPlaces(databases, text)).filter(
          (own) => !terms.some(({ value }) => value === own.value),
        )
      : [];
  return { finder: { key, find, onPick }, known };
}
