import type { ChoicesInput } from "../generated/graphql";

/** The field of ChoicesInput that lists each kind of change. */
export const CHOICE_LISTS = {
  SWAP: "swaps",
  AMOUNT: "amounts",
  PARAMETER: "parameters",
  ALLOCATION: "allocations",
  RECYCLING: "recycling",
} as const satisfies Record<string, keyof ChoicesInput>;

type ChangeKind = keyof typeof CHOICE_LISTS;

const KINDS = Object.keys(CHOICE_LISTS) as ChangeKind[];

export type ChoiceOf<Kind extends ChangeKind> = NonNullable<
  ChoicesInput[(typeof CHOICE_LISTS)[Kind]]
>[number];

/** One choice, with its kind and its place among those of that kind. */
export type ListedChoice = {
  [Kind in ChangeKind]: { kind: Kind; index: number; choice: ChoiceOf<Kind> };
}[ChangeKind];

export const listChoices = (choices: ChoicesInput | null) =>
  KINDS.flatMap((kind) =>
    (choices?.[CHOICE_LISTS[kind]] ?? []).map(
      (choice, index) => ({ kind, index, choice }) as ListedChoice,
    ),
  );

function toChoicesInput(entries: readonly ListedChoice[]): ChoicesInput {
  const lists = [...Map.groupBy(entries, ({ kind }) => CHOICE_LISTS[kind])];
  return Object.fromEntries(lists.map(([list, all]) => [list, all.map(({ choice }) => choice)]));
}

/** Identifies what a choice decides, so that a later one about the same can replace it. */
function subjectOf({ kind, choice }: ListedChoice): string {
  const parts = (...all: unknown[]) => JSON.stringify([kind, ...all.map((part) => part ?? "")]);
  switch (kind) {
    case "SWAP":
      return parts(choice.consumer, choice.flow, choice.replaces);
    case "AMOUNT":
      return parts(choice.process, choice.flow, choice.exchange);
    case "PARAMETER":
      return parts(choice.process, choice.name);
    case "ALLOCATION":
      return parts(choice.process);
    case "RECYCLING":
      return parts(choice.process, choice.flow);
  }
}

/** Adds choices, each in place of any earlier one about the same thing. */
export function withChoices(choices: ChoicesInput | null, more: ChoicesInput | null): ChoicesInput {
  const added = listChoices(more);
  const decided = new Set(added.map(subjectOf));
  return toChoicesInput([
    ...listChoices(choices).filter((old) => !decided.has(subjectOf(old))),
    ...added,
  ]);
}

/** Appends unsaved choices to a saved scenario's, as the server does. */
export const joinedChoices = (first: ChoicesInput | undefined, second: ChoicesInput) =>
  toChoicesInput([...listChoices(first ?? null), ...listChoices(second)]);

export const withoutChoice = (choices: ChoicesInput, { kind, index }: ListedChoice) =>
  toChoicesInput(
    listChoices(choices).filter((entry) => entry.kind !== kind || entry.index !== index),
  );

const isRecord = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Parses the URL's choices. Invalid text is passed on as it is, for the server to refuse. */
export function readChoices(text: string | null): ChoicesInput | null {
  if (!text) return null;
  try {
    const choices: unknown = JSON.parse(text);
    if (isChoices(choices)) return listChoices(choices).length ? choices : null;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return text as ChoicesInput;
}

export function isChoices(value: unknown): value is ChoicesInput {
  const lists: readonly string[] = Object.values(CHOICE_LISTS);
  return (
    isRecord(value) &&
    Object.entries(value).every(
      ([name, list]) => lists.includes(name) && Array.isArray(list) && list.every(isRecord),
    )
  );
}

/** Serialises choices for the URL, without empty fields. Gives null if there is none. */
export function writeChoices(choices: ChoicesInput | null | undefined): string | null {
  if (typeof choices === "string") return choices;
  if (!choices || !listChoices(choices).length) return null;
  return JSON.stringify(choices, (_, value) =>
    value === "" || value === null || value?.length === 0 ? undefined : value,
  );
}

/** The part of a demand that changes the stored data. */
export interface ScenarioSelection {
  scenario?: string | null;
  choices?: ChoicesInput | null;
}

export const hasScenario = ({ scenario, choices }: ScenarioSelection) =>
  Boolean(scenario || choices);

export function scenarioName({ scenario, choices }: ScenarioSelection): string {
  if (choices && !isChoices(choices)) return "changes that cannot be read";
  const count = listChoices(choices ?? null).length;
  const unsaved = choices && `${count} unsaved ${count === 1 ? "change" : "changes"}`;
  return [scenario && `“${scenario}”`, unsaved].filter(Boolean).join(" and ");
}
