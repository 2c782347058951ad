import { Link } from "react-router";
import { drawBars, shareBar } from "../charts/bars";
import { ChartFrame } from "../charts/ChartFrame";
import { ShareCells, ShareHeadings } from "../charts/ShareBar";
import { balanceLegend, barScale, sum, toneOf } from "../charts/scale";
import { useDemand } from "../demand/demand";
import { analysisQuery, useAnalysis } from "../demand/queries";
import type { PathFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { formatQuantity, formatShare, withLocation } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { ProcessPicker } from "../search/ProcessPicker";
import { Button, InlineSelect, ScrollRegion, Status } from "../ui";
import { analysisPath } from "./analysisPath";
import { captionOf } from "./captions";
import { shortNamer, supplierName } from "./suppliers";

const Paths = analysisQuery(
  graphql(`
    fragment PathFields on Analysis {
      ...AnalysisCaption
      paths(first: $first, to: $to) {
        isComplete
        items { value share steps { amount supplier { ...SupplierFields } } }
      }
    }
  `),
  { first: "Int!", to: "String" },
);

const STOPPED = "The search stopped early, so a heavier path may be missing.";

export default function PathsView() {
  const { database } = useDemand();
  const [first, setFirst] = useUrlState("first", 10);
  const [to, setTo] = useUrlState("to", "");
  const query = useAnalysis(Paths, { first, to: to || null });
  const paths = query.data?.paths;
  return (
    <div className="stack">
      <div className="toolbar chart-controls">
        <InlineSelect
          label="Heaviest"
          value={first}
          options={[5, 10, 25, 100]}
          onChange={setFirst}
        />
        <ProcessPicker label="Only to" databases={[database]} onPick={({ key }) => setTo(key)} />
        {to && <Button onClick={() => setTo("")}>Show paths to any process</Button>}
      </div>
      {paths?.isComplete === false && <p className="notice warning">{STOPPED}</p>}
      <Status
        query={query}
        isEmpty={() => !paths?.items.length}
        empty={
          to ? "No path to that process was found." : "No path carries anything in this measure."
        }
      >
        {(analysis) => <PathsChart analysis={analysis} hasTarget={!!to} />}
      </Status>
    </div>
  );
}

function PathsChart({ analysis, hasTarget }: { analysis: PathFieldsFragment; hasTarget: boolean }) {
  const demand = useDemand();
  const { unit } = analysis.measure;
  const { isComplete } = analysis.paths;
  const name = shortNamer(
    analysis.paths.items.flatMap(({ steps }) => steps.map((s) => s.supplier)),
  );
  const paths = analysis.paths.items.map(({ steps, value, share }) => {
    // Every path begins at the demand, so it is named only where the path also ends there.
    const upstream = steps.length > 1 ? steps.slice(1) : steps;
    const names = upstream.map(({ supplier }) =>
      withLocation(name(supplier), supplier.process.location),
    );
    const ids = steps.map(({ supplier }) => supplier.id);
    const shown = upstream.map((step, index) => ({ ...step, id: ids.slice(0, index + 2).join() }));
    return {
      id: ids.join(),
      steps: shown,
      tiers: steps.length - 1,
      label: names.join(" ← "),
      value,
      share,
    };
  });
  const end = paths[0]?.steps.at(-1)?.supplier.process.name;
  const caption = captionOf(hasTarget ? "Paths to one process" : "Heaviest paths", analysis);
  const carried = hasTarget ? `all that comes through ${end}` : "the direct burden at its end";
  const together = formatShare(sum(paths.map((path) => path.share)));
  const values = paths.map((path) => path.value);
  const { span } = barScale(values, 100);
  const rows = paths.map(({ label, value, share }) => ({ label, bars: [shareBar(value, share)] }));
  return (
    <ChartFrame
      caption={isComplete ? caption : { ...caption, warnings: [STOPPED, ...caption.warnings] }}
      legend={balanceLegend(values.map(toneOf))}
      note={`Each path runs upstream from the demand and carries ${carried}. Together these are ${together} of the total.`}
      table={{
        header: ["Path", "Tiers", `Value (${unit})`, "Share"],
        rows: paths.map(({ label, tiers, value, share }) => [label, tiers, value, share]),
      }}
      draw={(width) => drawBars(rows, width, 8)}
    >
      <ScrollRegion label="Paths">
        <table className="chart-table">
          <thead>
            <tr>
              <th scope="col">Path, from the demand upstream</th>
              <ShareHeadings value={unit} />
            </tr>
          </thead>
          <tbody>
            {paths.map(({ id, steps, value, share }) => (
              <tr key={id}>
                <th scope="row">
                  <ol className="plain path-steps">
                    {steps.map(({ id, supplier, amount }) => (
                      <li key={id}>
                        <Link
                          to={analysisPath(supplier, "paths", demand)}
                          title={`${formatQuantity(amount, supplier.unit)} of ${supplierName(supplier)}`}
                        >
                          {name(supplier)}
                        </Link>{" "}
                        <span className="muted small">{supplier.process.location}</span>
                      </li>
                    ))}
                  </ol>
                </th>
                <ShareCells value={value} share={share} span={span(value)} tone={toneOf(value)} />
              </tr>
            ))}
          </tbody>
        </table>
      </ScrollRegion>
    </ChartFrame>
  );
}
