import { Fragment } from "react";
import { drawBars } from "../charts/bars";
import { ChartFrame } from "../charts/ChartFrame";
import { ShareBar } from "../charts/ShareBar";
import { analysisQuery, useAnalysis } from "../demand/queries";
import type {
  Criterion,
  CutOffRuleFieldsFragment,
  RankedInputFieldsFragment,
} from "../generated/graphql";
import { graphql } from "../graphql/client";
import {
  counted,
  formatCount,
  formatPercent,
  formatShare,
  inWords,
  withLocation,
} from "../lib/format";
import { useUrlState } from "../lib/urlState";
import {
  DataTable,
  Empty,
  FigureCell,
  figureColumn,
  InlineSelect,
  NumberHeading,
  ScrollRegion,
  SegmentedControl,
  Status,
  TermList,
} from "../ui";
import { captionOf } from "./captions";

graphql(`
  fragment RankedInputFields on RankedInput {
    name compartment amount unit value share runningShare isKept
    provider { name location }
  }
`);

const CutOffRule = analysisQuery(
  graphql(`
    fragment CutOffRuleFields on Analysis {
      ...AnalysisCaption
      cutOffRule(by: $by, threshold: $threshold, scope: $scope, first: $first) {
        criterion unit threshold kept outside
        inputs { ...RankedInputFields }
        unranked { ...RankedInputFields }
      }
    }
  `),
  { by: "Criterion!", threshold: "Float!", scope: "InputScope!", first: "Int!" },
);

const LEGEND = [
  { tone: "series-1", label: "Kept" },
  { tone: "rest", label: "Outside the threshold" },
];
const NOTE =
  "The bars follow the running share. Inputs are kept until it passes the threshold. The rule removes nothing from a result.";

const toneOf = ({ isKept }: RankedInputFieldsFragment) => (isKept ? "series-1" : "rest");
function sourceOf({ name, provider, compartment }: RankedInputFieldsFragment): string {
  if (!provider) return compartment || "no provider";
  return provider.name === name
    ? provider.location
    : withLocation(provider.name, provider.location);
}

export default function CutOffView() {
  const [by, setBy] = useUrlState("by", "mass");
  const [threshold, setThreshold] = useUrlState("threshold", 0.99);
  const [scope, setScope] = useUrlState("scope", "own");
  const [first, setFirst] = useUrlState("first", 50);
  const rule = { by: by.toUpperCase() as Criterion, scope: scope.toUpperCase() as "OWN" | "CHAIN" };
  const query = useAnalysis(CutOffRule, { ...rule, threshold, first }, { keepPrevious: true });
  return (
    <div className="stack">
      <div className="toolbar">
        <SegmentedControl
          label="Rank by"
          value={by}
          options={["mass", "energy", "impact"]}
          name={inWords}
          onChange={setBy}
        />
        <InlineSelect
          label="Threshold"
          value={threshold}
          options={[0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999]}
          name={formatPercent}
          onChange={setThreshold}
        />
        <InlineSelect
          label="Inputs of"
          value={scope}
          options={["own", "chain"]}
          name={(option) => (option === "chain" ? "the whole supply chain" : "this process")}
          onChange={setScope}
        />
        <InlineSelect label="Rows" value={first} options={[50, 200, 1000]} onChange={setFirst} />
        <TermList terms={["cut-off rule"]} />
      </div>
      <Status query={query}>
        {(analysis) => (
          <>
            <Ranking analysis={analysis} scope={scope} />
            <Unranked analysis={analysis} first={first} />
          </>
        )}
      </Status>
    </div>
  );
}

function Ranking({ analysis, scope }: { analysis: CutOffRuleFieldsFragment; scope: string }) {
  const { criterion, unit, threshold, kept, outside, inputs, unranked } = analysis.cutOffRule;
  const by = criterion.toLowerCase();
  if (!inputs.length) return <Empty>No input has a known {by}.</Empty>;
  const whose = scope === "chain" ? "the supply chain" : "the process";
  const title = `${formatCount(kept)} of ${counted(kept + outside, "input")} of ${whose} ${kept === 1 ? "passes" : "pass"} ${formatPercent(threshold)} by ${by}`;
  const unlisted = kept + outside - inputs.length;
  const more = unlisted > 0 ? ` The ${formatCount(unlisted)} smallest are not listed.` : "";
  const bars = inputs.map((input) => ({
    label: input.name,
    detail: sourceOf(input),
    bars: [
      {
        value: input.value,
        size: input.runningShare,
        tone: toneOf(input),
        suffix: formatPercent(input.runningShare),
      },
    ],
  }));
  return (
    <ChartFrame
      caption={captionOf(title, analysis)}
      legend={LEGEND}
      note={NOTE + more}
      table={{
        header: [
          "Input",
          "From",
          "Amount",
          "Unit",
          `${inWords(by)} (${unit})`,
          "Share",
          "Running share",
          "Verdict",
        ],
        rows: [...inputs, ...unranked].map((input) => [
          input.name,
          sourceOf(input),
          input.amount,
          input.unit,
          ...(input.value === null
            ? ["", "", "", "unranked"]
            : [input.value, input.share, input.runningShare, input.isKept ? "kept" : "outside"]),
        ]),
      }}
      draw={(width) => drawBars(bars, width)}
    >
      <ScrollRegion label="Ranked inputs">
        <table className="chart-table">
          <thead>
            <tr>
              <th scope="col">Input</th>
              <NumberHeading wideOnly>Amount</NumberHeading>
              <NumberHeading>{unit}</NumberHeading>
              <NumberHeading wideOnly>Share</NumberHeading>
              <NumberHeading>Running</NumberHeading>
              <th scope="col" className="bar-cell">
                <span className="visually-hidden">Running share as a bar</span>
              </th>
            </tr>
          </thead>
          <tbody>
            {[...inputs.entries()].map(([rank, input]) => (
              <Fragment key={rank}>
                {rank === kept && (
                  <tr className="threshold-row">
                    <td colSpan={6} className="small">
                      {counted(outside, "input")} outside the threshold of{" "}
                      {formatPercent(threshold)}
                    </td>
                  </tr>
                )}
                <tr className={input.isKept ? undefined : "outside"}>
                  <th scope="row">
                    {input.name} <span className="muted small">{sourceOf(input)}</span>
                  </th>
                  <FigureCell wideOnly value={input.amount} unit={input.unit} />
                  <FigureCell value={input.value} />
                  <td className="number wide-only">{formatShare(input.share)}</td>
                  <td className="number" title={String(input.runningShare)}>
                    {formatPercent(input.runningShare)}
                  </td>
                  <td className="bar-cell">
                    <ShareBar
                      span={{
                        start: 100 * (input.runningShare - input.share),
                        length: Math.max(0.4, 100 * input.share),
                      }}
                      tone={toneOf(input)}
                      mark={100 * threshold}
                    />
                  </td>
                </tr>
              </Fragment>
            ))}
          </tbody>
        </table>
      </ScrollRegion>
    </ChartFrame>
  );
}

function Unranked({ analysis, first }: { analysis: CutOffRuleFieldsFragment; first: number }) {
  const rule = analysis.cutOffRule;
  if (!rule.unranked.length) return null;
  const more = rule.unranked.length === first ? " Ask for more rows to see any others." : "";
  return (
    <DataTable
      id="unranked"
      title="Inputs that cannot be ranked"
      note={`Their ${rule.criterion.toLowerCase()} is not known, so the rule says nothing about them.${more}`}
      rows={rule.unranked}
      empty=""
      columns={[
        { title: "Input", value: (row) => row.name },
        {
          title: "From",
          value: (row) =>
            row.provider ? withLocation(row.provider.name, row.provider.location) : sourceOf(row),
        },
        figureColumn<RankedInputFieldsFragment>("Amount", (row) => row.amount),
        { title: "Unit", value: (row) => row.unit },
        { title: "About", value: () => captionOf("", analysis).subject, csvOnly: true },
      ]}
    />
  );
}
