import { analysisPath } from "../analysis/analysisPath";
import { captionOf } from "../analysis/captions";
import { ChartFrame } from "../charts/ChartFrame";
import { type Drawing, Mark } from "../charts/drawing";
import { useDemand } from "../demand/demand";
import { analysisQuery, useAnalysis } from "../demand/queries";
import type { VariationFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { formatNumber, formatPercent, inWords, joined, withLocation } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { InlineSelect, Status, WarningNotice } from "../ui";
import { AXIS_HEIGHT, AxisLine, axisOver } from "../uncertainty/charts/axis";
import { drawRows, type Row, trackOf } from "../uncertainty/charts/rows";
import { signedShare } from "../uncertainty/describe";

graphql(`
  fragment VariationFields on Variation {
    kind name value decreased increased instead problem
    process { ...NamedProcess }
  }
`);

const OneAtATime = analysisQuery(
  graphql(`
    fragment OneAtATime on Analysis {
      ...AnalysisCaption
      oneAtATime(change: $change, first: $first) { total items { ...VariationFields } }
    }
  `),
  { change: "Float!", first: "Int!" },
);

const TAB_OF = {
  AMOUNT: "exchanges",
  PARAMETER: "parameters",
  ALLOCATION_FACTOR: "allocation",
  CHOICE: "scenario",
};

const placeOf = ({ process }: VariationFieldsFragment) =>
  process ? withLocation(process.name, process.location) : "";

const detailOf = (item: VariationFieldsFragment) =>
  [
    inWords(item.kind),
    item.value !== null && formatNumber(item.value),
    item.process && `in ${placeOf(item)}`,
  ]
    .filter(Boolean)
    .join(" ");

export function Tornado() {
  const demand = useDemand();
  const [change, setChange] = useUrlState("change", 0.1);
  const [first, setFirst] = useUrlState("first", 5);
  const query = useAnalysis(OneAtATime, { change, first });
  const cases = {
    decreased: { tone: "series-3", label: `${formatPercent(change)} smaller` },
    increased: { tone: "series-2", label: `${formatPercent(change)} larger` },
    instead: { tone: "series-5", label: "The other choice" },
  };
  const casesOf = ({ kind }: VariationFieldsFragment) =>
    kind === "CHOICE" ? (["instead"] as const) : (["decreased", "increased"] as const);
  return (
    <>
      <div className="toolbar">
        <InlineSelect
          label="Change by"
          value={change}
          options={[0.01, 0.05, 0.1, 0.25, 0.5]}
          name={(share) => `±${formatPercent(share)}`}
          onChange={setChange}
        />
        <InlineSelect
          label="Of each kind"
          value={first}
          options={[3, 5, 10, 25]}
          onChange={setFirst}
        />
      </div>
      <Status
        query={query}
        isEmpty={({ oneAtATime }) => !oneAtATime.items.length}
        empty="Nothing moves the result in this measure. Choose another."
      >
        {(analysis) => {
          const { total, items } = analysis.oneAtATime;
          const { unit } = analysis.measure;
          const caption = captionOf("One change at a time", analysis);
          const problems = items.flatMap((item) =>
            item.problem
              ? [`No result for ${joined([item.name, placeOf(item)])}. ${item.problem}`]
              : [],
          );
          const swings = items.map((item) => ({
            label: item.name,
            detail: detailOf(item),
            to: item.process
              ? analysisPath({ process: item.process }, TAB_OF[item.kind], demand)
              : "",
            ends: casesOf(item).map((name) => ({
              tone: cases[name].tone,
              name: cases[name].label,
              value: item[name],
            })),
          }));
          return (
            <>
              <ChartFrame
                caption={{ ...caption, warnings: [...problems, ...caption.warnings] }}
                legend={[...new Set(items.flatMap(casesOf))].map((name) => cases[name])}
                note="Each bar is a full calculation, and starts at the result as it stands. The weightiest amounts, parameters and allocation factors are varied."
                table={{
                  header: [
                    "Kind",
                    "Name",
                    "Process",
                    "Value",
                    ...Object.values(cases).map(({ label }) => `${label} (${unit})`),
                    "Problem",
                  ],
                  rows: items.map((item) => [
                    inWords(item.kind),
                    item.name,
                    placeOf(item),
                    item.value,
                    item.decreased,
                    item.increased,
                    item.instead,
                    item.problem,
                  ]),
                }}
                draw={(width) => drawTornado(swings, { total, unit }, width)}
              />
              <WarningNotice warnings={problems} />
            </>
          );
        }}
      </Status>
    </>
  );
}

interface Swing extends Omit<Row, "height"> {
  /** The result in each case that was tried. Null where there is none. */
  ends: readonly { tone: string; name: string; value: number | null }[];
}

const BAR = 18;

/** Bars from the result as it stands to the result with one thing changed. */
function drawTornado(
  swings: readonly Swing[],
  { total, unit }: { total: number; unit: string },
  width: number,
): Drawing {
  const moved = (value: number | null) => {
    if (value === null) return "no result";
    return total ? signedShare((value - total) / Math.abs(total)) : formatNumber(value);
  };
  const rows = swings.map((swing) => ({
    ...swing,
    height: BAR,
    figure: swing.ends.map(({ value }) => moved(value)).join(" / "),
  }));
  const track = trackOf(
    rows,
    width,
    rows.map(({ figure }) => figure),
  );
  const values = swings.flatMap(({ ends }) => ends.map(({ value }) => value ?? total));
  const axis = axisOver([total, ...values], track);
  const centre = axis.x(total);
  const { height, content } = drawRows(rows, width, track[0], ({ ends, figure }, top) => {
    const sides = ends.map(({ value }) => Math.sign((value ?? total) - total));
    // Both changes can move the result the same way, and then neither may hide the other.
    const isSplit = sides[0] === sides[1];
    return (
      <>
        {ends.map(({ tone, name, value }, index) => (
          <Mark key={tone} hint={`${name}: ${value} ${unit}`}>
            <rect
              className={tone}
              x={Math.min(centre, axis.x(value ?? total))}
              y={top + (isSplit ? (index * BAR) / 2 : 0)}
              width={Math.abs(axis.x(value ?? total) - centre)}
              height={isSplit ? BAR / 2 : BAR}
            />
          </Mark>
        ))}
        <line className="whisker" x1={centre} x2={centre} y1={top - 4} y2={top + BAR + 4} />
        <text className="end faint" x={width - 1} y={top + 13}>
          {figure}
        </text>
      </>
    );
  });
  return {
    width,
    height: height + AXIS_HEIGHT + 18,
    content: (
      <>
        <AxisLine axis={axis} y={height} top={height} />
        <text className="faint middle" x={(track[0] + track[1]) / 2} y={height + AXIS_HEIGHT + 12}>
          {unit}
        </text>
        {content}
      </>
    ),
  };
}
