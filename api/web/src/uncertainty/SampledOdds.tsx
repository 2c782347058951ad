import { ChartFrame, Swatch } from "../charts/ChartFrame";
import type { MonteCarloFieldsFragment } from "../generated/graphql";
import { joined } from "../lib/format";
import {
  type Column,
  constantColumns,
  DataTable,
  figureColumn,
  Help,
  UNIT,
  WarningNotice,
} from "../ui";
import { BOX_KEYS, BOX_NOTE, drawGroupedBoxes, type Group, type Series } from "./charts/boxes";
import { CATEGORY, ESTIMATES, QUARTILES, tableOf } from "./columns";
import { DistributionCounts } from "./DistributionCounts";
import { describeOdds, formatChance, isSameCategory, varies } from "./describe";
import { runName } from "./sampling";
import type { Odds } from "./useMonteCarlo";

interface Props {
  result: MonteCarloFieldsFragment;
  series: readonly Series[];
  /** The category to put into words. */
  category?: { method: string; category: string };
  subject?: string;
  /** What the page says elsewhere, and a download must say too. */
  warnings: readonly string[];
}

function groupsOf({ demands }: MonteCarloFieldsFragment): Group[] {
  const idOf = (score: Group["category"]) =>
    JSON.stringify([score.method, score.category, score.unit]);
  const byId = demands.map(({ scores }) => new Map(scores.map((score) => [idOf(score), score])));
  const groups = [...new Map(byId.flatMap((scores) => [...scores]))].map(([id, category]) => ({
    category,
    scores: byId.map((scores) => scores.get(id)),
  }));
  const gaps = ({ scores }: Group) => scores.filter((score) => !score).length;
  return groups.sort((a, b) => gaps(a) - gaps(b));
}

function chanceColumn(title: string, value: (row: Odds) => number): Column<Odds> {
  const cell = (row: Odds) => (
    <span title={String(value(row))}>
      {formatChance(value(row))}
      {value(row) === 1 && !varies(row.difference) && <div className="muted small">no spread</div>}
    </span>
  );
  return { title, numeric: true, value, cell };
}

/** Several demands on shared samples: the odds of each pair, and their boxes side by side. */
export function SampledOdds({ result, series, category, subject, warnings }: Props) {
  const letter = (index: number) => series[index]?.letter ?? "";
  const words = (odds: Odds) =>
    describeOdds(odds, letter(odds.first), letter(odds.second), result.samples);
  const sampledWarnings = result.demands.flatMap((ranges, index) =>
    ranges.warnings.map((warning) => `${letter(index)}: ${warning}`),
  );
  const newWarnings = sampledWarnings.filter((warning) => !warnings.includes(warning));
  const all = [...new Set([...warnings, ...sampledWarnings])];
  const chosen = category ? result.odds.filter(isSameCategory(category)) : [];
  const groups = groupsOf(result);
  const rows = result.demands.flatMap(({ scores }, index) =>
    scores.map((score) => ({ ...score, demand: series[index]?.label })),
  );
  return (
    <>
      {category && chosen.length > 0 && (
        <section className="card stack tight" aria-label="Which is lower">
          <div>
            <h2>Which is lower in {category.category}?</h2>
            <p className="muted small">
              {category.method}, on <Help term="shared samples" />
            </p>
          </div>
          <ul className="plain chart-legend">
            {series.map(({ tone, label }) => (
              <li key={label}>
                <Swatch tone={tone} />
                {label}
              </li>
            ))}
          </ul>
          {chosen.map((odds) => (
            <div key={`${odds.first} ${odds.second}`} className="odds">
              <p>{words(odds)}</p>
              {varies(odds.difference) && <Split odds={odds} series={series} />}
            </div>
          ))}
          <p className="muted small">
            These chances cover the spreads that were sampled, and not the choice of methods,
            boundaries or datasets.
          </p>
          <WarningNotice warnings={newWarnings} />
        </section>
      )}
      {chosen.length === 0 && <WarningNotice warnings={newWarnings} />}
      {groups.length > 0 && (
        <ChartFrame
          caption={{
            title: "Ranges side by side",
            subject: joined([subject, runName(result)]),
            warnings: all,
          }}
          legend={[...series, ...BOX_KEYS]}
          note={`${BOX_NOTE} Ranges can overlap although one demand is lower in every sample.`}
          table={tableOf(
            [
              { title: "Demand", value: (row) => row.demand },
              ...CATEGORY,
              ...ESTIMATES,
              ...QUARTILES,
            ],
            rows,
          )}
          draw={(width) => drawGroupedBoxes(groups, series, width)}
        />
      )}
      <DataTable
        id="odds"
        title="Chances in every category"
        note="The difference is the first less the second, sample by sample. What the two chances leave to 100% are ties."
        columns={[
          ...CATEGORY,
          {
            title: "Pair",
            value: (row) => `${letter(row.first)}, ${letter(row.second)}`,
          },
          chanceColumn("First is lower", (row) => row.firstIsLower),
          { title: "Standard error", value: (row) => row.error, csvOnly: true },
          chanceColumn("Second is lower", (row) => row.secondIsLower),
          figureColumn<Odds>("Median difference", (row) => row.difference.median),
          figureColumn<Odds>("2.5% point", (row) => row.difference.p2_5),
          figureColumn<Odds>("97.5% point", (row) => row.difference.p97_5),
          UNIT,
          { title: "Samples", value: (row) => row.samples, csvOnly: true },
          { title: "In words", value: words, csvOnly: true },
          ...constantColumns({
            Demands: joined([subject, ...series.map(({ label }) => label)]),
            Run: runName(result),
            Warnings: all.join(" "),
          }),
        ]}
        rows={result.odds}
        empty={
          result.demands.some((ranges) => ranges.withheld)
            ? "No chances are given for a demand of which too many samples failed."
            : "No two demands have results in the same category."
        }
      />
      <DistributionCounts demands={result.demands} titles={series.map((item) => item.letter)} />
    </>
  );
}

function Split({ odds, series }: { odds: Odds; series: readonly Series[] }) {
  const first = series[odds.first];
  const second = series[odds.second];
  const percent = (share: number) => `${share * 100}%`;
  return (
    <div className="split small" aria-hidden="true">
      <span>
        {first?.letter} {formatChance(odds.firstIsLower)}
      </span>
      <svg className="drawing share-bar" aria-hidden="true">
        <rect className="track" width="100%" height="100%" />
        <rect className={first?.tone} width={percent(odds.firstIsLower)} height="100%" />
        <rect
          className={second?.tone}
          x={percent(1 - odds.secondIsLower)}
          width={percent(odds.secondIsLower)}
          height="100%"
        />
      </svg>
      <span>
        {second?.letter} {formatChance(odds.secondIsLower)}
      </span>
    </div>
  );
}
