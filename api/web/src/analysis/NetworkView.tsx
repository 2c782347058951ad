import { useEffect } from "react";
import { useLocation } from "react-router";
import { ChartFrame } from "../charts/ChartFrame";
import type { ChartTable } from "../charts/drawing";
import { type Card, drawNetwork } from "../charts/network";
import { balanceLegend, sum, toneOf } from "../charts/scale";
import { useDemand } from "../demand/demand";
import { analysisQuery, useAnalysis } from "../demand/queries";
import type { NeighbourFieldsFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { counted, formatQuantity, formatShare, joined, withLocation } from "../lib/format";
import { useUrlState } from "../lib/urlState";
import { InlineSelect, Status, TermList } from "../ui";
import { analysisPath } from "./analysisPath";
import { captionOf, totalOf } from "./captions";
import {
  SUPPLIER_HEADER,
  type Supplier,
  shortNamer,
  supplierCells,
  supplierName,
} from "./suppliers";

const Neighbours = analysisQuery(
  graphql(`
    fragment NeighbourFields on Analysis {
      ...AnalysisCaption
      tree(depth: 1, cutoff: 0) { supplier { ...SupplierFields } amount total direct share }
      downstream(depth: 1) { dependants(first: $each) { ...DependantPage } }
    }
  `),
  { each: "Int!" },
);

const ANCHOR = "network";
const NOTE =
  "Choose a process to put it in the middle. A supplier's share is of the middle's footprint. A consumer's is how much of its own footprint the middle causes.";

export default function NetworkView() {
  const [perSide, setPerSide] = useUrlState("each", 8);
  const query = useAnalysis(Neighbours, { each: perSide }, { keepPrevious: true });
  // A new process's page starts at its top, which would lose the diagram at every step.
  const shouldScroll = useLocation().hash === `#${ANCHOR}` && query.isSuccess;
  useEffect(() => {
    if (shouldScroll)
      requestAnimationFrame(() => document.getElementById(ANCHOR)?.scrollIntoView());
  }, [shouldScroll]);
  return (
    <div className="stack" id={ANCHOR}>
      <div className="toolbar">
        <InlineSelect
          label="On each side"
          value={perSide}
          options={[4, 8, 20, 50, 200]}
          name={(count) => `up to ${count}`}
          onChange={setPerSide}
        />
        <TermList terms={["direct", "remainder", "credit", "loop", "cut-off"]} />
      </div>
      <Status query={query}>
        {(analysis) => <NetworkChart analysis={analysis} perSide={perSide} />}
      </Status>
    </div>
  );
}

function NetworkChart({
  analysis,
  perSide,
}: {
  analysis: NeighbourFieldsFragment;
  perSide: number;
}) {
  const demand = useDemand();
  const { measure, result, supplier: subject, total } = analysis;
  const [root, ...inputs] = analysis.tree;
  const { nodes: dependants, totalCount } = analysis.downstream.dependants;
  const name = shortNamer([...analysis.tree, ...dependants].map((node) => node.supplier));
  const loops = ({ id }: Supplier) =>
    id === subject.id ||
    [inputs, dependants].every((side) => side.some((n) => n.supplier.id === id));
  const card = (supplier: Supplier, value: number, share: number, facts: string[]): Card => ({
    id: supplier.id,
    name: name(supplier),
    facts: [joined([...facts, supplier.process.location, loops(supplier) && "loop"])],
    value,
    share,
    hint: `${withLocation(supplierName(supplier), supplier.process.location)}\n${value} ${measure.unit}`,
    to: `${analysisPath(supplier, "network", demand)}#${ANCHOR}`,
  });
  const suppliers = inputs
    .slice(0, perSide)
    .map(({ supplier, total, share, amount }) =>
      card(supplier, total, share, [formatShare(share), formatQuantity(amount, supplier.unit)]),
    );
  const others = inputs.slice(perSide);
  if (others.length) {
    const value = sum(others.map((n) => n.total));
    const share = sum(others.map((n) => n.share));
    const name = `Remainder: ${counted(others.length, "smaller input")}`;
    const hint = `${value} ${measure.unit}`;
    suppliers.push({ id: "", name, facts: [formatShare(share)], value, share, hint, isRest: true });
  }
  const consumers = dependants.map(({ supplier, value, share }) =>
    card(supplier, value, share, [`${formatShare(share)} of its footprint`]),
  );
  const centre: Card = {
    id: subject.id,
    name: withLocation(name(subject), subject.process.location),
    facts: [
      `${formatQuantity(result.amount, result.unit)}: ${totalOf(analysis)}`,
      `Direct: ${formatQuantity(root?.direct ?? 0, measure.unit)}`,
      ...(subject.cutOffs ? [counted(subject.cutOffs, "cut-off")] : []),
    ],
    value: total,
    share: 1,
    hint: `${supplierName(subject)}\n${total} ${measure.unit}`,
  };
  const shown = consumers.length < totalCount ? `${consumers.length} of ` : "";
  const downstream = {
    heading: `Downstream: ${shown}${counted(totalCount, "consumer")}`,
    cards: consumers,
    none: "No other process uses it.",
  };
  const upstream = {
    heading: `Upstream: ${counted(inputs.length, "supplier")}`,
    cards: suppliers,
    none: "It has no linked inputs.",
  };
  const tones = [...consumers, centre, ...suppliers].map((c) =>
    c.isRest ? "rest" : toneOf(c.value),
  );
  return (
    <ChartFrame
      caption={captionOf("Network", analysis)}
      legend={balanceLegend(tones)}
      note={NOTE}
      table={tableOf(analysis)}
      draw={(width) => drawNetwork(downstream, centre, upstream, width)}
    />
  );
}

function tableOf({ tree, downstream, measure }: NeighbourFieldsFragment): ChartTable {
  return {
    header: ["Row", ...SUPPLIER_HEADER, `Value (${measure.unit})`, "Share", "For"],
    rows: [
      ...tree.flatMap(({ supplier, total, direct, share, amount }, index) => {
        const names = supplierCells(supplier);
        const needed = `${amount} ${supplier.unit}`;
        if (index) return [["supplier", ...names, total, share, needed]];
        return [
          ["total", ...names, total, share, needed],
          ["direct", ...names, direct, "", needed],
        ];
      }),
      ...downstream.dependants.nodes.map(({ supplier, value, share }) => [
        "consumer",
        ...supplierCells(supplier),
        value,
        share,
        `1 ${supplier.unit}`,
      ]),
    ],
  };
}
