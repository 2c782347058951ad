import type {
  ChoicesInput,
  DefinedFragment,
  MemberLinkInput,
  NamedProcessFragment,
  QuantityInput,
  SystemDefinitionInput,
} from "../../generated/graphql";
import { parseAmount } from "../../ui/numbers";

/** Numbers stay as they were typed. The id tells a row from the others while it is edited. */
export interface QuantityRow {
  id: number;
  name: string;
  amount: string;
  unit: string;
}

export interface FlowRow {
  id: number;
  process: string;
  product: string;
  /** A number or a formula. */
  amount: string;
  unit: string;
  stage: string;
  performance: QuantityRow[];
}

/** Every field is required, so that one which the schema gains cannot be dropped unnoticed. */
export interface LinkRow extends Required<MemberLinkInput> {
  id: number;
  /** Tells a link that is meant to have no provider from one that has none yet. */
  isCutOff: boolean;
}

export interface ParameterRow {
  id: number;
  name: string;
  /** A number or a formula. */
  value: string;
  description: string;
}

export interface Draft {
  key: string;
  name: string;
  goal: string;
  description: string;
  unit: { name: string; amount: string; unit: string };
  requirements: QuantityRow[];
  flows: FlowRow[];
  members: string[];
  depth: number;
  stages: ReadonlyMap<string, string>;
  /** Of two for one exchange, the later holds. */
  links: LinkRow[];
  usesBackground: boolean;
  parameters: ParameterRow[];
  choices: ChoicesInput;
  /** The processes that the keys stand for. */
  known: ReadonlyMap<string, NamedProcessFragment>;
}

export interface Editing {
  database: string;
  draft: Draft;
  change: (changes: Partial<Draft>) => void;
}

export const EVERY_TIER = 1000;
/** Up to so many members, one that is saved with no stage takes that of its documentation. */
const STAGED_BY_DEFAULT = 100;

let rows = 0;
export const row = <Row>(fields: Row) => ({ ...fields, id: rows++ });

export const edited = <Row extends { id: number }>(
  all: readonly Row[],
  id: number,
  changes: Partial<Row>,
) => all.map((own) => (own.id === id ? { ...own, ...changes } : own));

export const dropped = <Row extends { id: number }>(all: readonly Row[], id: number) =>
  all.filter((own) => own.id !== id);

export const BLANK: Draft = {
  key: "",
  name: "",
  goal: "",
  description: "",
  unit: { name: "", amount: "1", unit: "" },
  requirements: [],
  flows: [],
  members: [],
  depth: 0,
  stages: new Map(),
  links: [],
  usesBackground: true,
  parameters: [],
  choices: {},
  known: new Map(),
};

export function draftOf(stored: DefinedFragment, named: readonly NamedProcessFragment[]): Draft {
  const { functionalUnit: unit, referenceFlows, stages, members, ...same } = stored;
  const quantity = (own: { name: string; amount: number; unit: string }) =>
    row({ ...own, amount: String(own.amount) });
  const unstaged = members.length <= STAGED_BY_DEFAULT ? members : [];
  return {
    ...same,
    members,
    depth: 0,
    unit: unit ? { name: unit.name, amount: String(unit.amount), unit: unit.unit } : BLANK.unit,
    requirements: unit?.requirements.map(quantity) ?? [],
    flows: referenceFlows.map(({ amount, formula, performance, ...flow }) =>
      row({ ...flow, amount: formula || String(amount), performance: performance.map(quantity) }),
    ),
    stages: new Map([
      ...unstaged.map((key) => [key, ""] as const),
      ...stages.map(({ process, stage }) => [process, stage] as const),
    ]),
    links: stored.links.map((link) => row({ ...link, isCutOff: !link.provider })),
    parameters: stored.parameters.map(({ value, formula, ...own }) =>
      row({ ...own, value: formula || String(value ?? "") }),
    ),
    known: new Map(named.map((process) => [process.key, process])),
  };
}

/** Whoever the draft names is a member. */
export function membersOf({ flows, links, members }: Draft): string[] {
  const linked = links.flatMap(({ consumer, provider }) => [consumer, provider]);
  return [...new Set([...flows.map(({ process }) => process), ...members, ...linked])].filter(
    Boolean,
  );
}

export const isNumber = (text: string) => !Number.isNaN(parseAmount(text));

/** What must be put right before the server can judge the rest. */
export function faultsOf(draft: Draft): string[] {
  const { name, unit, requirements, flows, links, parameters, known } = draft;
  const called = (key: string) => `“${known.get(key)?.name ?? key}”`;
  const quantities = [...requirements, ...flows.flatMap(({ performance }) => performance)];
  // "1,500" is meant as a number, and would be stored as a formula.
  const numeric = parameters.flatMap(({ name, value }) =>
    /^[-\d\s.]*,[\d\s.,]*$/.test(value) ? [{ name, amount: value }] : [],
  );
  const isDescribed = requirements.length > 0 || unit.unit.trim() || parseAmount(unit.amount) !== 1;
  return [
    !name.trim() && "Give the system a name.",
    isDescribed && !unit.name.trim() && "Say what the functional unit is.",
    flows.length === 0 && "Add a reference flow.",
    ...[{ ...unit, name: "the functional unit" }, ...quantities, ...numeric].map(
      (own) =>
        !isNumber(own.amount) &&
        `The amount of ${own.name || "a quantity"} is not a number. Write it like 1500, 0.5 or 2e3.`,
    ),
    ...flows.map((own) => !own.amount.trim() && `Give an amount of ${called(own.process)}.`),
    ...links.map(
      (own) =>
        !(own.flow && (own.provider || own.isCutOff)) &&
        `Choose a flow and a provider for the link to ${called(own.consumer)}, or cut it off.`,
    ),
  ].filter((fault): fault is string => typeof fault === "string" && fault !== "");
}

export function definitionOf(draft: Draft): SystemDefinitionInput {
  const { key, goal, description, unit, usesBackground, choices, members, depth } = draft;
  const quantity = (own: Omit<QuantityRow, "id">): QuantityInput => ({
    name: own.name.trim(),
    amount: parseAmount(own.amount),
    unit: own.unit.trim(),
  });
  const present = new Set(membersOf(draft));
  return {
    key,
    goal,
    description,
    usesBackground,
    choices,
    members,
    name: draft.name.trim(),
    // Null stops at 1,000 members, and is no tier at all once there are chosen members.
    depth: depth === EVERY_TIER && members.length === 0 ? null : depth,
    functionalUnit: unit.name.trim()
      ? { ...quantity(unit), requirements: draft.requirements.map(quantity) }
      : null,
    referenceFlows: draft.flows.map(({ process, product, amount, unit, stage, performance }) => ({
      process,
      product,
      stage,
      unit: unit.trim(),
      performance: performance.map(quantity),
      ...(isNumber(amount) ? { amount: parseAmount(amount) } : { formula: amount.trim() }),
    })),
    stages: [...draft.stages]
      .filter(([process]) => present.has(process))
      .map(([process, stage]) => ({ process, stage })),
    links: draft.links.map(({ id: _, isCutOff: __, ...link }) => link),
    parameters: draft.parameters.map(({ name, value, description }) => ({
      name,
      description,
      ...(isNumber(value) ? { value: parseAmount(value) } : { formula: value.trim() }),
    })),
  };
}
