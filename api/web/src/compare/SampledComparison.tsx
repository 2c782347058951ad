import type { ComparedAnalysisFragment } from "../generated/graphql";
import { useUrlChange } from "../lib/urlState";
import type { ComparedDemand } from "../routes/paths";
import { Button } from "../ui/buttons";
import { Help } from "../ui/Help";
import { RunStatus } from "../uncertainty/RunStatus";
import { SampledOdds } from "../uncertainty/SampledOdds";
import { SamplingSettings } from "../uncertainty/SamplingSettings";
import { useFlag, useSampling } from "../uncertainty/sampling";
import { useMonteCarlo } from "../uncertainty/useMonteCarlo";
import { describeDemands } from "./comparison";
import { seriesOf } from "./demands";

interface Props {
  demands: ComparedDemand[];
  /** Their static results. None while those are being calculated. */
  compared?: readonly ComparedAnalysisFragment[];
}

/** The compare page's Monte Carlo run. */
export function SampledComparison(props: Props) {
  const isOpen = useFlag("uncertainty");
  const change = useUrlChange();
  return (
    <>
      <div className="card toolbar">
        <div className="grow">
          <h2>How sure is the difference?</h2>
          <p className="muted">
            A <Help term="Monte Carlo" /> run gives the chance that one demand is lower than
            another.
          </p>
        </div>
        <Button
          className={isOpen ? undefined : "primary"}
          aria-expanded={isOpen}
          onClick={() => change({ uncertainty: isOpen ? null : "yes" })}
        >
          {isOpen ? "Hide Monte Carlo" : "Run Monte Carlo"}
        </Button>
      </div>
      {isOpen && <Sampled {...props} />}
    </>
  );
}

function Sampled({ demands, compared }: Props) {
  const run = useMonteCarlo({ demands, sampling: useSampling(), inventory: false });
  const described = compared && describeDemands(compared);
  const measure = compared?.[0]?.measure;
  return (
    <>
      <SamplingSettings />
      <RunStatus run={run} letters={demands.map((_, index) => seriesOf(index).letter)} />
      {run.result && described && (
        <SampledOdds
          result={run.result}
          category={measure && { method: measure.method, category: measure.name }}
          {...described}
        />
      )}
    </>
  );
}
