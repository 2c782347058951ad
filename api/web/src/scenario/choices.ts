import type { ChoicesInput } from "../generated/graphql";

/** The list in which each kind of change stands. */
export const LISTS = {
  SWAP: "swaps",
  AMOUNT: "amounts",
  PARAMETER: "parameters",
  ALLOCATION: "allocations",
  RECYCLING: "recycling",
} as const satisfies Record<string, keyof ChoicesInput>;

type ChangeKind = keyof typeof LISTS;

const KINDS = Object.keys(LISTS) as ChangeKind[];

export type ChoiceOf<Kind extends ChangeKind> = NonNullable<
  ChoicesInput[(typeof LISTS)[Kind]]
>[number];

/** One choice, with its kind and its place among those of that kind. */
export type Entry = {
  [Kind in ChangeKind]: { kind: Kind; index: number; choice: ChoiceOf<Kind> };
}[ChangeKind];

export const entriesOf = (choices: ChoicesInput | null) =>
  KINDS.flatMap((kind) =>
    (choices?.[LISTS[kind]] ?? []).map((choice, index) => ({ kind, index, choice }) as Entry),
  );

function gathered(entries: readonly Entry[]): ChoicesInput {
  const lists = [...Map.groupBy(entries, ({ kind }) => LISTS[kind])];
  return Object.fromEntries(lists.map(([list, all]) => [list, all.map(({ choice }) => choice)]));
}

/** What a choice decides. A second choice about the same would only hide the first. */
function subjectOf({ kind, choice }: Entry): string {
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

/** The choices with more of them, each in place of any earlier one about the same thing. */
export function withChoices(choices: ChoicesInput | null, more: ChoicesInput | null): ChoicesInput {
  const added = entriesOf(more);
  const decided = new Set(added.map(subjectOf));
  return gathered([...entriesOf(choices).filter((old) => !decided.has(subjectOf(old))), ...added]);
}

/** A saved scenario's choices and then the others, as the server joins them. */
export const joinedChoices = (first: ChoicesInput | undefined, then: ChoicesInput) =>
  gathered([...entriesOf(first ?? null), ...entriesOf(then)]);

export const without = (choices: ChoicesInput, { kind, index }: Entry) =>
  gathered(entriesOf(choices).filter((entry) => entry.kind !== kind || entry.index !== index));

const isRecord = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Text that is not a set of choices is passed on as it is, for the server to refuse. */
export function readChoices(text: string | null): ChoicesInput | null {
  if (!text) return null;
  try {
    const choices: unknown = JSON.parse(text);
    if (isChoices(choices)) return entriesOf(choices).length ? choices : null;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  return text as ChoicesInput;
}

export function isChoices(value: unknown): value is ChoicesInput {
  const lists: readonly string[] = Object.values(LISTS);
  return (
    isRecord(value) &&
    Object.entries(value).every(
      ([name, list]) => lists.includes(name) && Array.isArray(list) && list.every(isRecord),
    )
  );
}

/** For the address: without empty fields, and null if there is no choice. */
export function writeChoices(choices: ChoicesInput | null | undefined): string | null {
  if (typeof choices === "string") return choices;
  if (!choices || !entriesOf(choices).length) return null;
  return JSON.stringify(choices, (_, value) =>
    value === "" || value === null || value?.length === 0 ? undefined : value,
  );
}

/** The part of a demand that changes the stored data. */
export interface Changed {
  scenario?: string | null;
  choices?: ChoicesInput | null;
}

export const isChanged = ({ scenario, choices }: Changed) => Boolean(scenario || choices);

export function scenarioName({ scenario, choices }: Changed): string {
  if (choices && !isChoices(choices)) return "changes that cannot be read";
  const count = entriesOf(choices ?? null).length;
  const unsaved = choices && `${count} unsaved ${count === 1 ? "change" : "changes"}`;
  return [scenario && `“${scenario}”`, unsaved].filter(Boolean).join(" and ");
}
