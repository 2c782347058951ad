import { Link, useSearchParams } from "react-router";
import { allocationName, changesName, changesOf, located, quantity } from "../analysis/subject";
import { ChartFrame } from "../charts/ChartFrame";
import { seriesOf } from "../compare/demands";
import type { SampledFragment, WholeResultFragment } from "../generated/graphql";
import { useDemand, useTabPath } from "../process/demand";
import { useFootprint } from "../process/Footprint";
import { provenance, useResult } from "../process/results/useResult";
import { isChanged } from "../scenario/choices";
import { constants } from "../ui/columns";
import { DataTable } from "../ui/DataTable";
import { Empty, Failure } from "../ui/Status";
import { joined } from "../ui/words";
import { Comparison } from "./Comparison";
import { BOX_KEYS, BOX_NOTE, drawRelativeBoxes } from "./charts/boxes";
import { CATEGORY, ERRORS_NOTE, ESTIMATES, QUARTILES, tableOf } from "./columns";
import { Distribution } from "./Distribution";
import { Inventory } from "./Inventory";
import { RunStatus } from "./RunStatus";
import { Flag, Settings } from "./Settings";
import { Spreads } from "./Spreads";
import { Summary } from "./Summary";
import { runName, useFlag, useSampling } from "./sampling";
import { type Ranges, type Run, useRun } from "./useRun";
import { Warnings } from "./Warnings";
import { isSame, varies } from "./words";

const SIDES = ["The scenario", "The stored data"].map((name, index) => {
  const { letter, tone } = seriesOf(index);
  return { letter, tone, label: `${letter}: ${name}` };
});

export default function UncertaintyView() {
  const { measure, ...demand } = useDemand();
  const isVersus = useFlag("versus") && isChanged(demand);
  const inventory = useFlag("inventory") || !!measure?.flow;
  const stored = { ...demand, scenario: null, choices: null };
  const demands = isVersus ? [demand, stored] : [demand];
  const run = useRun({ demands, sampling: useSampling(), inventory });
  const query = useResult();
  const result = query.data?.database?.process?.result;
  const ranges = run.found?.demands[0];
  return (
    <div className="stack">
      <Settings>
        {!measure?.flow && <Flag name="inventory" label="Inventory ranges" />}
        {isChanged(demand) && <Flag name="versus" label="Compare with the stored data" />}
      </Settings>
      <RunStatus run={run} letters={isVersus ? SIDES.map(({ label }) => label) : undefined} />
      {query.error && <Failure message={query.error.message} />}
      {run.found && ranges && result && (
        <Findings
          run={run}
          ranges={ranges}
          result={result}
          inventory={inventory}
          found={run.found}
        />
      )}
    </div>
  );
}

interface Props {
  run: Run;
  found: SampledFragment;
  ranges: Ranges;
  result: WholeResultFragment;
  inventory: boolean;
}

function Findings({ run, found, ranges, result, inventory }: Props) {
  const { database } = useDemand();
  const tabPath = useTabPath();
  const address = Object.fromEntries(useSearchParams()[0]);
  const measure = useFootprint().data?.database?.process?.analysis?.measure;
  const category = measure && { method: measure.method, category: measure.name };
  const score = category && ranges.scores.find(isSame(category));
  // A measure has its flow's key and a range its id, so they meet by name.
  const flows = ranges.inventory.filter(
    (own) => `${own.name} (${own.compartment})` === measure?.name,
  );
  const headline = score ?? (flows.length === 1 ? flows[0] : undefined);
  const isVersus = found.demands.length > 1;

  const changes = changesOf(result);
  const changed = changes.map((change) => `Changed: ${change}`);
  const name = [...new Set([result.product.name, result.process.name])].join(" | ");
  const demand = joined([
    `${quantity(result.amount, result.unit)} of ${located(name, result.process.location)}`,
    allocationName(result.allocation),
    changesName(changes),
  ]);
  const warnings = [...changed, ...ranges.warnings];
  const caption = { subject: joined([demand, runName(found)]), warnings };
  const about = [
    ...constants({ Run: runName(found), "Failed samples": ranges.failed }),
    ...provenance(result),
    ...constants({ Warnings: ranges.warnings.join(" ") }),
  ];
  const { pedigree = "", assume = "" } = address;

  return (
    <>
      {isVersus && (
        <Comparison
          found={found}
          category={category}
          series={SIDES}
          subject={demand}
          warnings={[...changed, ...result.warnings.map((warning) => `A: ${warning}`)]}
        />
      )}
      {ranges.samples - ranges.failed < 2 && (
        <Empty>Fewer than two samples have a result, so there are no ranges.</Empty>
      )}
      {headline && measure && (
        <section className="card stack tight" aria-label="Summary">
          <h2>{joined([isVersus && SIDES[0]?.label, measure.name])}</h2>
          <Summary range={headline} />
        </section>
      )}
      {!isVersus && <Warnings warnings={ranges.warnings.filter(isNewTo(result))} />}
      {measure?.flow && (
        <p className="notice small">
          A flow gets its range when the run has finished, and no histogram. For a histogram, choose
          an impact category as the measure.
        </p>
      )}
      {score && (
        <Distribution
          score={score}
          caption={caption}
          done={run.isRunning ? found.samples / found.sampling.samples : 1}
          assuming={assume ? undefined : tabPath("uncertainty", { ...address, assume: "yes" })}
        />
      )}
      {ranges.explanation && (
        <section className="notice" aria-labelledby="explanation-title">
          <h2 id="explanation-title">Why the mean is not the static result</h2>
          <p>{ranges.explanation}</p>
        </section>
      )}
      {ranges.scores.some(varies) && (
        <ChartFrame
          caption={{ ...caption, title: "Every category, relative to its static result" }}
          legend={[{ tone: "series-1", label: "Middle half" }, ...BOX_KEYS]}
          note={BOX_NOTE}
          table={tableOf([...CATEGORY, ...ESTIMATES, ...QUARTILES], ranges.scores)}
          draw={(width) => drawRelativeBoxes(ranges.scores, width)}
        />
      )}
      {ranges.scores.length > 0 && (
        <DataTable
          id="ranges"
          title="Ranges of the scores"
          note={ERRORS_NOTE}
          columns={[...CATEGORY, ...ESTIMATES, ...about]}
          rows={ranges.scores}
          empty=""
        />
      )}
      {inventory && (
        <Inventory
          database={database}
          about={about}
          flows={ranges.inventory}
          isDone={run.job?.state === "DONE"}
        />
      )}
      {!isVersus && <Spreads demands={found.demands} titles={["Count"]} />}
      <p>
        <Link to={tabPath("sensitivity", { pedigree, assume })}>
          See which data to improve first
        </Link>
      </p>
    </>
  );
}

/** The page's header has the result's own warnings. */
const isNewTo = (result: WholeResultFragment) => (warning: string) =>
  !result.warnings.includes(warning);
