import { ChartFrame } from "../charts/ChartFrame";
import type { ChartTable } from "../charts/drawing";
import { upstreamOf } from "../charts/sankey/columns";
import { drawSankey } from "../charts/sankey/draw";
import { balanceLegend, balanceTone, toneOf } from "../charts/scale";
import { useDemand } from "../demand/demand";
import { analysisQuery, useAnalysis } from "../demand/queries";
import type { SankeyFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { counted, formatQuantity, formatShare, withLocation } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { CutoffSelect, InlineSelect, Status, TermList } from "../ui";
import { analysisPath } from "./analysisPath";
import { captionOf } from "./captions";
import { SUPPLIER_HEADER, shortNamer, supplierCells, supplierName } from "./suppliers";

const Sankey = analysisQuery(
  graphql(`
    fragment SankeyFields on Analysis {
      ...AnalysisCaption
      network(size: $size, cutoff: $cutoff) {
        nodes { supplier { ...SupplierFields } amount total direct remainder share }
        links { source target amount value share }
      }
    }
  `),
  { size: "Int!", cutoff: "Float!" },
);

const NOTE =
  "Products flow from right to left, unless a link turns back. Each supplier appears once, with all that it makes for the demand, so in a loop it may pass 100%. Credits add to a bar's height.";

export default function SankeyView() {
  const [size, setSize] = useUrlState("size", 15);
  const [cutoff, setCutoff] = useUrlState("cutoff", 0.01);
  const query = useAnalysis(Sankey, { size, cutoff }, { keepPrevious: true });
  return (
    <div className="stack">
      <div className="toolbar">
        <InlineSelect
          label="At most"
          value={size}
          options={[5, 10, 15, 20, 30, 50, 80]}
          name={(count) => counted(count, "process", "processes")}
          onChange={setSize}
        />
        <CutoffSelect value={cutoff} onChange={setCutoff} />
        <TermList terms={["direct", "remainder", "credit", "loop"]} />
      </div>
      <Status query={query}>{(analysis) => <SankeyChart analysis={analysis} />}</Status>
    </div>
  );
}

function SankeyChart({ analysis }: { analysis: SankeyFieldsFragment }) {
  const demand = useDemand();
  const { network, measure } = analysis;
  const name = shortNamer(network.nodes.map((node) => node.supplier));
  const nodes = network.nodes.map(({ supplier, ...node }) => ({
    ...node,
    id: supplier.id,
    name: name(supplier),
    location: supplier.process.location,
    to: analysisPath(supplier, "sankey", demand),
    hint: [
      withLocation(supplierName(supplier), supplier.process.location),
      `Amount: ${node.amount} ${supplier.unit}`,
      `Total: ${node.total} ${measure.unit}`,
      `Direct: ${node.direct}`,
      `Remainder: ${node.remainder}`,
      `Cut-offs: ${supplier.cutOffs}`,
    ].join("\n"),
  }));
  const names = new Map(nodes.map((node) => [node.id, withLocation(node.name, node.location)]));
  const links = network.links.map((link) => ({
    ...link,
    hint: [
      `From ${names.get(link.source)}`,
      `To ${names.get(link.target)}`,
      `${formatQuantity(link.value, measure.unit)} (${formatShare(link.share)})`,
    ].join("\n"),
  }));
  const tones = [
    ...links.map((link) => toneOf(link.value)),
    ...nodes.flatMap((node) => [
      toneOf(node.total),
      balanceTone("direct", node.direct),
      balanceTone("remainder", node.remainder),
    ]),
    links.some((link) => upstreamOf(link.source, links).has(link.target)) ? "loop" : "",
  ];
  return (
    <ChartFrame
      caption={captionOf("Sankey diagram", analysis)}
      legend={balanceLegend(tones)}
      note={NOTE}
      table={tableOf(analysis)}
      draw={(width) => drawSankey(nodes, links, width)}
    />
  );
}

/** Builds the CSV table: each node's total, then the rows that add up to it. */
function tableOf({ network: { nodes, links }, measure }: SankeyFieldsFragment): ChartTable {
  const from = ["From process", "From location", "From product"];
  const none = ["", "", ""];
  return {
    header: [...SUPPLIER_HEADER, "Row", ...from, `Value (${measure.unit})`, "Amount", "Unit"],
    rows: nodes.flatMap(({ supplier, total, direct, remainder, amount }) => {
      const arriving = links.filter((link) => link.target === supplier.id);
      const inputs = arriving.flatMap((link) =>
        nodes
          .filter((node) => node.supplier.id === link.source)
          .map(({ supplier: s }) => ["link", ...supplierCells(s), link.value, link.amount, s.unit]),
      );
      return [
        ["total", ...none, total, amount, supplier.unit],
        ["direct", ...none, direct, "", ""],
        ...inputs,
        ["remainder", ...none, remainder, "", ""],
      ].map((cells) => [...supplierCells(supplier), ...cells]);
    }),
  };
}
