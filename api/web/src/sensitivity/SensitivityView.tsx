import { Link } from "react-router";
import { analysisPath } from "../analysis/analysisPath";
import { captionOf } from "../analysis/captions";
import { ShareBar } from "../charts/ShareBar";
import { barScale, sum, toneOf } from "../charts/scale";
import { type Demand, useDemand } from "../demand/demand";
import { analysisQuery, useAnalysis } from "../demand/queries";
import type { InfluenceFieldsFragment, Origin } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { counted, formatQuantity, formatShare, inWords, joined } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { processLabel } from "../process/ProcessLink";
import { flowPath } from "../routes/paths";
import {
  type Column,
  constantColumns,
  DataTable,
  Figure,
  figureColumn,
  Help,
  InlineSelect,
  Status,
  UNIT,
  WarningNotice,
} from "../ui";
import { DistributionFlags, Flag } from "../uncertainty/SamplingSettings";
import { distributionNotes, useFlag, useSampling } from "../uncertainty/sampling";
import { Tornado } from "./Tornado";

graphql(`
  fragment InfluenceFields on Influence {
    kind name flow amount unit effect elasticity origin varianceShare
    process { ...NamedProcess }
  }
`);

const Influences = analysisQuery(
  graphql(`
    fragment Influences on Analysis {
      ...AnalysisCaption
      sensitivity(first: $first, sampling: $sampling, products: $products) {
        sd count warnings
        byElasticity { ...InfluenceFields }
        byVariance { ...InfluenceFields }
      }
    }
  `),
  { first: "Int!", sampling: "SamplingInput", products: "Boolean!" },
);

const ORIGINS: Record<Origin, string> = {
  STATED: "Stated",
  PEDIGREE: "From its pedigree",
  FORMULA: "From its formula",
  ASSUMED: "Assumed",
  NONE: "None",
};

type Influence = InfluenceFieldsFragment;

function Place({ row, demand }: { row: Influence; demand: Demand }) {
  const { kind, process } = row;
  if (kind === "FACTOR") {
    return <Link to={flowPath(demand.database, row.flow)}>Characterisation factor</Link>;
  }
  if (!process) return "Global parameter";
  const tab = kind === "PARAMETER" ? "parameters" : "exchanges";
  return (
    <>
      {inWords(kind)} in{" "}
      <Link to={analysisPath({ process }, tab, demand)}>{processLabel(process)}</Link>
    </>
  );
}

const naming = (demand: Demand): Column<Influence>[] => [
  {
    title: "Figure",
    value: (row) => row.name,
    cell: (row) => (
      <>
        {row.name}
        <p className="muted small">
          <Place row={row} demand={demand} />
        </p>
      </>
    ),
  },
  { title: "Kind", value: (row) => inWords(row.kind), csvOnly: true },
  { title: "Process", value: (row) => row.process && processLabel(row.process), csvOnly: true },
];

function barColumn(
  title: string,
  rows: readonly Influence[],
  value: (row: Influence) => number | null,
  isShare = false,
): Column<Influence> {
  const { span } = barScale(
    rows.map((row) => value(row) ?? 0),
    100,
  );
  const cell = (row: Influence) => {
    const amount = value(row);
    if (amount === null) return <span className="muted">undefined</span>;
    return (
      <div className="barred">
        <ShareBar span={span(amount)} tone={isShare ? "series-1" : toneOf(amount)} />
        {isShare ? (
          <span title={String(amount)}>{formatShare(amount)}</span>
        ) : (
          <Figure value={amount} />
        )}
      </div>
    );
  };
  return { title, numeric: true, value, cell };
}

const AMOUNT: Column<Influence>[] = [figureColumn("Value", (row) => row.amount), UNIT];

export default function SensitivityView() {
  const demand = useDemand();
  const sampling = useSampling();
  const [first, setFirst] = useUrlState("ranked", 10);
  const products = useFlag("products");
  const query = useAnalysis(Influences, { first, sampling, products });
  return (
    <div className="stack">
      <Tornado />
      <div className="toolbar settings">
        <InlineSelect label="Largest" value={first} options={[10, 25, 100]} onChange={setFirst} />
        <DistributionFlags />
        <Flag name="products" label="Products' own amounts too" />
      </div>
      <Status query={query}>
        {(analysis) => {
          const { sd, count, warnings, byVariance, byElasticity } = analysis.sensitivity;
          const { unit } = analysis.measure;
          const caption = captionOf("", analysis);
          const about = constantColumns({
            About: joined([caption.subject, ...distributionNotes(sampling)]),
            Warnings: [...warnings, ...caption.warnings].join(" "),
          });
          const covered = formatShare(sum(byVariance.map((row) => row.varianceShare)));
          return (
            <>
              <DataTable
                id="variance"
                title="Improve these data first"
                note={
                  byVariance.length > 0 && (
                    <>
                      Their <Help term="share of the variance">shares of the variance</Help> add up
                      to {covered}. To first order, the result's standard deviation is{" "}
                      {formatQuantity(sd, unit)}.
                    </>
                  )
                }
                columns={[
                  ...naming(demand),
                  barColumn("Share of the variance", byVariance, (row) => row.varianceShare, true),
                  { title: "Spread", value: (row) => ORIGINS[row.origin] },
                  ...AMOUNT,
                  ...about,
                ]}
                rows={byVariance}
                empty="Nothing that counts in this measure has a spread, so there is no variance to share out."
              />
              <WarningNotice warnings={warnings} />
              <DataTable
                id="elasticities"
                title={<Help term="elasticity">Elasticities</Help>}
                note={`The percentage by which the result moves when one figure grows by 1%. In all, ${counted(count, "figure has", "figures have")} an effect.`}
                columns={[
                  ...naming(demand),
                  barColumn("Elasticity", byElasticity, (row) => row.elasticity),
                  figureColumn<Influence>(`Effect of 1% (${unit})`, (row) => row.effect / 100),
                  ...AMOUNT,
                  ...about,
                ]}
                rows={byElasticity}
                empty="No figure has an effect in this measure."
              />
            </>
          );
        }}
      </Status>
    </div>
  );
}
