import type {
  ChoicesInput,
  MemberLinkInput,
  NamedProcessFragment,
  QuantityInput,
  SystemDefinitionFieldsFragment,
  SystemDefinitionInput,
} from "../../generated/graphql";
import { parseAmount } from "../../lib/format";

/** A quantity in the form, with its amount as typed. The id is its key while it is edited. */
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

/** A chosen link. Every field is required, so that a new one in the schema cannot be missed. */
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

export interface SystemForm {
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

export interface SystemFormProps {
  database: string;
  form: SystemForm;
  change: (changes: Partial<SystemForm>) => void;
}

export const EVERY_TIER = 1000;
/** Up to so many members, one that is saved with no stage takes that of its documentation. */
const STAGED_BY_DEFAULT = 100;

let rows = 0;
export const withId = <Row>(fields: Row) => ({ ...fields, id: rows++ });

export const updateRow = <Row extends { id: number }>(
  all: readonly Row[],
  id: number,
  changes: Partial<Row>,
) => all.map((item) => (item.id === id ? { ...item, ...changes } : item));

export const removeRow = <Row extends { id: number }>(all: readonly Row[], id: number) =>
  all.filter((item) => item.id !== id);

export const EMPTY_SYSTEM: SystemForm = {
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

export function toSystemForm(
  stored: SystemDefinitionFieldsFragment,
  named: readonly NamedProcessFragment[],
): SystemForm {
  const { functionalUnit: unit, referenceFlows, stages, members, ...same } = stored;
  const quantity = (stated: { name: string; amount: number; unit: string }) =>
    withId({ ...stated, amount: String(stated.amount) });
  const unstaged = members.length <= STAGED_BY_DEFAULT ? members : [];
  return {
    ...same,
    members,
    depth: 0,
    unit: unit
      ? { name: unit.name, amount: String(unit.amount), unit: unit.unit }
      : EMPTY_SYSTEM.unit,
    requirements: unit?.requirements.map(quantity) ?? [],
    flows: referenceFlows.map(({ amount, formula, performance, ...flow }) =>
      withId({
        ...flow,
        amount: formula || String(amount),
        performance: performance.map(quantity),
      }),
    ),
    stages: new Map([
      ...unstaged.map((key) => [key, ""] as const),
      ...stages.map(({ process, stage }) => [process, stage] as const),
    ]),
    links: stored.links.map((link) => withId({ ...link, isCutOff: !link.provider })),
    parameters: stored.parameters.map(({ value, formula, ...parameter }) =>
      withId({ ...parameter, value: formula || String(value ?? "") }),
    ),
    known: new Map(named.map((process) => [process.key, process])),
  };
}

/** Lists every process that the form names: reference flows, members and links. */
export function membersOf({ flows, links, members }: SystemForm): string[] {
  const linked = links.flatMap(({ consumer, provider }) => [consumer, provider]);
  return [...new Set([...flows.map(({ process }) => process), ...members, ...linked])].filter(
    Boolean,
  );
}

export const isNumber = (text: string) => !Number.isNaN(parseAmount(text));

/** Lists what must be corrected before the form can be sent to the server. */
export function validationErrors(form: SystemForm): string[] {
  const { name, unit, requirements, flows, links, parameters, known } = form;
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
      (item) =>
        !isNumber(item.amount) &&
        `The amount of ${item.name || "a quantity"} is not a number. Write it like 1500, 0.5 or 2e3.`,
    ),
    ...flows.map((flow) => !flow.amount.trim() && `Give an amount of ${called(flow.process)}.`),
    ...links.map(
      (link) =>
        !(link.flow && (link.provider || link.isCutOff)) &&
        `Choose a flow and a provider for the link to ${called(link.consumer)}, or cut it off.`,
    ),
  ].filter((fault): fault is string => typeof fault === "string" && fault !== "");
}

export function toDefinition(form: SystemForm): SystemDefinitionInput {
  const { key, goal, description, unit, usesBackground, choices, members, depth } = form;
  const quantity = (typed: Omit<QuantityRow, "id">): QuantityInput => ({
    name: typed.name.trim(),
    amount: parseAmount(typed.amount),
    unit: typed.unit.trim(),
  });
  const present = new Set(membersOf(form));
  return {
    key,
    goal,
    description,
    usesBackground,
    choices,
    members,
    name: form.name.trim(),
    // Null stops at 1,000 members, and is no tier at all once there are chosen members.
    depth: depth === EVERY_TIER && members.length === 0 ? null : depth,
    functionalUnit: unit.name.trim()
      ? { ...quantity(unit), requirements: form.requirements.map(quantity) }
      : null,
    referenceFlows: form.flows.map(({ process, product, amount, unit, stage, performance }) => ({
      process,
      product,
      stage,
      unit: unit.trim(),
      performance: performance.map(quantity),
      ...(isNumber(amount) ? { amount: parseAmount(amount) } : { formula: amount.trim() }),
    })),
    stages: [...form.stages]
      .filter(([process]) => present.has(process))
      .map(([process, stage]) => ({ process, stage })),
    links: form.links.map(({ id: _, isCutOff: __, ...link }) => link),
    parameters: form.parameters.map(({ name, value, description }) => ({
      name,
      description,
      ...(isNumber(value) ? { value: parseAmount(value) } : { formula: value.trim() }),
    })),
  };
}
