import { useEffect, useState } from "react";
import { graphql } from "../generated";
import type { SampledFragment, StartMonteCarloMutationVariables } from "../generated/graphql";
import { request } from "../graphql/client";
import { abandonJob, type Following, followJob } from "../graphql/jobs";

graphql(`
  fragment Spanned on Range { mean median sd p2_5 p97_5 }
`);

graphql(`
  fragment Sampled on MonteCarlo {
    samples
    sampling { samples seed fromPedigree assumeSpread preserveMean }
    demands {
      samples failed explanation warnings
      failures { cause count }
      spreads { stated fromPedigree fromFormulas assumed unknown parameters factors }
      scores {
        method category unit static mean median sd p2_5 p97_5 lowerQuartile upperQuartile
        errors { ...Spanned }
        histogram { start end counts below above }
      }
      inventory {
        flowId name compartment direction unit static mean median sd p2_5 p97_5
        errors { ...Spanned }
      }
    }
    odds {
      first second method category unit samples firstIsLower secondIsLower error
      difference { ...Spanned }
    }
  }
`);

const StartMonteCarlo = graphql(`
  mutation StartMonteCarlo(
    $demands: [DemandInput!]!, $sampling: SamplingInput, $inventory: Boolean!
  ) {
    startMonteCarlo(demands: $demands, sampling: $sampling, inventory: $inventory) { id }
  }
`);

export type Ranges = SampledFragment["demands"][number];
export type Score = Ranges["scores"][number];
export type Odds = SampledFragment["odds"][number];

export interface Run extends Following {
  isRunning: boolean;
  /** The figures so far. None of a run that failed. */
  found?: SampledFragment;
  again: () => void;
}

/** Starts a run at once, and cancels it when its question changes or its view goes. */
export function useRun(variables: StartMonteCarloMutationVariables): Run {
  const [attempt, setAttempt] = useState(0);
  const question = JSON.stringify([variables, attempt]);
  const [heard, setHeard] = useState<Following & { question?: string }>({});

  useEffect(() => {
    let isWanted = true;
    let running: string | undefined;
    let unfollow = () => {};
    const abandon = () => running && abandonJob(running);
    request(StartMonteCarlo, JSON.parse(question)[0]).then(
      ({ startMonteCarlo: { id } }) => {
        running = id;
        if (!isWanted) return abandon();
        unfollow = followJob(id, (news) => {
          if (news.job && news.job.state !== "RUNNING") running = undefined;
          setHeard({ ...news, question });
        });
      },
      (error) => isWanted && setHeard({ error, question }),
    );
    window.addEventListener("pagehide", abandon);
    return () => {
      isWanted = false;
      window.removeEventListener("pagehide", abandon);
      unfollow();
      abandon();
      setHeard({});
    };
  }, [question]);

  // The figures of one question never stand in for those of another.
  const { job, error }: Following = heard.question === question ? heard : {};
  return {
    job,
    error,
    isRunning: !error && (job?.state ?? "RUNNING") === "RUNNING",
    found: (job?.state !== "FAILED" && job?.monteCarlo) || undefined,
    again: () => setAttempt(attempt + 1),
  };
}
