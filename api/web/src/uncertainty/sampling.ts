import type { MonteCarloFieldsFragment } from "../generated/graphql";
import { counted } from "../lib/format";
import { useUrlState } from "../lib/urlState";

type Sampling = MonteCarloFieldsFragment["sampling"];

export const DEFAULT_SAMPLES = 1000;
export const SAMPLING_PARAMETERS = ["samples", "seed", "pedigree", "assume", "preserve"];

/** Reads a boolean URL parameter, which is written as "yes" or "no". */
export function useFlag(name: string, defaultOn = false): boolean {
  const [text] = useUrlState(name, "");
  return defaultOn ? text !== "no" : text === "yes";
}

export function useSampling(): Sampling {
  return {
    samples: useUrlState("samples", DEFAULT_SAMPLES)[0],
    seed: useUrlState("seed", 0)[0],
    fromPedigree: useFlag("pedigree", true),
    assumeSpread: useFlag("assume"),
    preserveMean: useFlag("preserve"),
  };
}

export const distributionNotes = ({ fromPedigree, assumeSpread }: Sampling) =>
  [!fromPedigree && "no spreads from pedigrees", assumeSpread && "assumed spreads"].filter(
    (name) => name !== false,
  );

/** Describes a run by all the settings that it takes to repeat it. */
export function runName({
  samples,
  sampling,
}: Pick<MonteCarloFieldsFragment, "samples" | "sampling">) {
  return [
    `${samples < sampling.samples ? "the first " : ""}${counted(samples, "sample")}`,
    `seed ${sampling.seed}`,
    ...distributionNotes(sampling),
    ...(sampling.preserveMean ? ["mean preserved"] : []),
  ].join(", ");
}
