import { useState } from "react";
import { formatNumber, formatShare } from "../../lib/format";
import { type Drawing, Mark, TextLines } from "../drawing";
import { balanceTone, toneOf } from "../scale";
import { LINE_HEIGHT, textMeasurer, wrap } from "../text";
import type { WeightedLink } from "./columns";
import { BAR, layoutSankey, type NodeTotals, type Sankey, STUB } from "./layout";

interface SankeyNode extends NodeTotals {
  name: string;
  location: string;
  share: number;
  hint: string;
  to: string;
}

interface SankeyLink extends WeightedLink {
  hint: string;
}

const HAIRLINE = 0.7;

export function drawSankey(
  nodes: readonly SankeyNode[],
  links: readonly SankeyLink[],
  availableWidth: number,
): Drawing {
  const sankey = layoutSankey(
    nodes,
    links,
    availableWidth,
    (node, width) => labelOf(node, width).height,
  );
  return { width: sankey.width, height: sankey.height, content: <Diagram sankey={sankey} /> };
}

function labelOf(node: SankeyNode, width: number) {
  const measure = textMeasurer();
  const all = [formatShare(node.share), formatNumber(node.total), node.location].filter(Boolean);
  const fitting = measure(all.join(" · ")) <= width ? all : all.toSpliced(1, 1);
  const name = wrap(node.name, width, 4, measure);
  const figures = wrap(fitting.join(" · "), width, 1, measure);
  return { name, figures, height: (name.length + 1) * LINE_HEIGHT + 3 };
}

function Diagram({ sankey }: { sankey: Sankey<SankeyNode, SankeyLink> }) {
  const [hovered, setHovered] = useState("");
  const widest = sankey.links.toSorted((a, b) => b.thickness - a.thickness);
  return (
    <>
      {widest.map(({ link, path, thickness, runsBack, closesLoop }) => (
        <path
          key={`${link.source} ${link.target}`}
          className={`link ${runsBack ? "strand" : "ribbon"} ${toneOf(link.value)}`}
          data-lit={link.source === hovered || link.target === hovered || undefined}
          d={path}
          strokeWidth={runsBack ? Math.max(thickness, HAIRLINE) : Math.max(HAIRLINE - thickness, 0)}
          strokeDasharray={closesLoop ? "5 2" : undefined}
        >
          <title>{closesLoop ? `${link.hint}\nIt closes a loop.` : link.hint}</title>
        </path>
      ))}
      {sankey.nodes.map(({ node, x, y, height, direct, remainder }) => {
        const { name, figures, height: above } = labelOf(node, sankey.labelWidth);
        const top = y - above;
        return (
          <Mark
            key={node.id}
            to={node.to}
            hint={node.hint}
            onHover={(isOn) => setHovered(isOn ? node.id : "")}
          >
            <rect
              className={`node ${toneOf(node.total)}`}
              x={x}
              y={y}
              width={BAR}
              height={height}
            />
            <rect
              className={balanceTone("direct", node.direct)}
              x={x + BAR}
              width={STUB}
              {...direct}
            />
            <rect
              className={balanceTone("remainder", node.remainder)}
              x={x + BAR}
              width={STUB}
              {...remainder}
            />
            <g className="label">
              <TextLines lines={name} x={x} y={top} />
              <TextLines
                lines={figures}
                x={x}
                y={top + name.length * LINE_HEIGHT}
                className="faint"
              />
            </g>
          </Mark>
        );
      })}
    </>
  );
}
