import type { AllocationMethod } from "../generated/graphql";

export const ALLOCATIONS: readonly AllocationMethod[] = [
  "DEFAULT",
  "NONE",
  "PHYSICAL",
  "ECONOMIC",
  "CAUSAL",
  "SUBSTITUTION",
];
