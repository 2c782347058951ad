import { useSearchParams } from "react-router";
import type {
  AllocationMethod,
  AverageRecipeFieldsFragment,
  AverageRecipeInput,
  AverageWeighting,
  Unreported,
} from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { curationPath } from "../../routes/paths";

graphql(`
  fragment AverageRecipeFields on AverageRecipe {
    members { process product weight }
    weighting unreported amount unit allocation location frozen
  }
`);

export const WEIGHTINGS: Record<AverageWeighting, string> = {
  EQUAL: "Equal",
  GIVEN: "Given",
  PRODUCTION: "By production volume",
};

export const UNREPORTED: Record<Unreported, string> = {
  ZERO: "Counts as zero",
  LEFT_OUT: "Is left out of the mean",
};

export const MEMBER_ALLOCATIONS: Record<AllocationMethod, string> = {
  DEFAULT: "Each member's own",
  NONE: "None",
  PHYSICAL: "Physical",
  ECONOMIC: "Economic",
  CAUSAL: "Causal",
  SUBSTITUTION: "Substitution",
};

/** A member of an average, as the URL has it. The weight is text, as it may be half typed. */
export interface Member {
  key: string;
  label: string;
  product: string;
  weight: string;
}

export function memberParameters(members: readonly Member[]) {
  return {
    member: members.map(({ key }) => key),
    label: members.map(({ label }) => label),
    product: members.map(({ product }) => product),
    weight: members.map(({ weight }) => weight),
  };
}

export function useRecipe() {
  const [parameters] = useSearchParams();
  const text = (name: string) => parameters.get(name) ?? "";
  const oneOf = <Key extends string>(
    name: string,
    known: Record<Key, string>,
    fallback: NoInfer<Key>,
  ) => (Object.hasOwn(known, text(name)) ? (text(name) as Key) : fallback);
  const members = parameters.getAll("member").map(
    (key, index): Member => ({
      key,
      label: parameters.getAll("label")[index] || key,
      product: parameters.getAll("product")[index] ?? "",
      weight: parameters.getAll("weight")[index] ?? "1",
    }),
  );
  const weighting = oneOf("weighting", WEIGHTINGS, "EQUAL");
  // Invalid text becomes zero, which the server refuses with a message.
  const number = (typed: string) => (Number.isFinite(Number(typed)) ? Number(typed) : 0);
  const recipe = {
    members: members.map(({ key, product, weight }) => ({
      process: key,
      product,
      weight: weighting === "GIVEN" ? number(weight) : null,
    })),
    weighting,
    unreported: oneOf("unreported", UNREPORTED, "ZERO"),
    allocation: oneOf("allocation", MEMBER_ALLOCATIONS, "DEFAULT"),
    amount: number(text("amount") || "1"),
    unit: text("unit"),
    location: text("location"),
    frozen: !!text("frozen"),
  } satisfies AverageRecipeInput;
  return { members, recipe };
}

/** Returns the URL of the form, filled in with a stored average. */
export function recipePath(
  database: string,
  name: string,
  { members, amount, ...rest }: AverageRecipeFieldsFragment,
  labelOf: (key: string) => string,
): string {
  const { weighting, unreported, allocation, unit, location } = rest;
  const listed = memberParameters(
    members.map(({ process, product, weight }) => ({
      key: process,
      label: labelOf(process),
      product,
      weight: String(weight ?? 1),
    })),
  );
  const fields = {
    name,
    frozen: rest.frozen ? "yes" : "",
    weighting,
    unreported,
    allocation,
    unit,
    location,
    amount: String(amount),
  };
  const parameters = new URLSearchParams(fields);
  for (const [parameter, values] of Object.entries(listed)) {
    for (const value of values) parameters.append(parameter, value);
  }
  return `${curationPath(database, "averages")}&${parameters}`;
}
