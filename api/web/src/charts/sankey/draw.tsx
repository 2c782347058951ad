import { formatNumber, formatShare } from "../../ui";
import { balanceTone } from "../balance";
import { type Drawing, Lines, Mark } from "../drawing";
import { toneOf } from "../scale";
import { LINE, ruler, wrap } from "../text";
import type { Delivery } from "./columns";
import { BAR, type Balance, layOut, STUB } from "./layout";

export interface SankeyNode extends Balance {
  name: string;
  location: string;
  share: number;
  hint: string;
  to: string;
}

export interface SankeyLink extends Delivery {
  hint: string;
}

const HAIRLINE = 0.7;

export function drawSankey(
  nodes: readonly SankeyNode[],
  links: readonly SankeyLink[],
  room: number,
): Drawing {
  const measure = ruler();
  const labelOf = (node: SankeyNode, width: number) => {
    const figures = [formatShare(node.share), formatNumber(node.total), node.location];
    const fitting = measure(figures.join(" · ")) <= width ? figures : figures.toSpliced(1, 1);
    return {
      name: wrap(node.name, width, 3, measure),
      figures: wrap(fitting.filter(Boolean).join(" · "), width, 1, measure),
    };
  };
  const heightOf = (node: SankeyNode, width: number) =>
    (labelOf(node, width).name.length + 1) * LINE + 3;
  const sankey = layOut(nodes, links, room, heightOf);
  const widest = sankey.links.toSorted((a, b) => b.thickness - a.thickness);
  const content = (
    <>
      {widest.map(({ link, path, thickness, runsBack, closesLoop }) => (
        <path
          key={`${link.source} ${link.target}`}
          className={`link ${runsBack ? "strand" : "ribbon"} ${toneOf(link.value)}`}
          d={path}
          strokeWidth={runsBack ? Math.max(thickness, HAIRLINE) : Math.max(HAIRLINE - thickness, 0)}
          strokeDasharray={closesLoop ? "5 2" : undefined}
        >
          <title>{closesLoop ? `${link.hint}\nIt closes a loop.` : link.hint}</title>
        </path>
      ))}
      {sankey.nodes.map(({ node, x, y, height, direct, remainder }) => {
        const { name, figures } = labelOf(node, sankey.labelWidth);
        const top = y - heightOf(node, sankey.labelWidth);
        return (
          <Mark key={node.id} to={node.to} hint={node.hint}>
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
              <Lines lines={name} x={x} y={top} />
              <Lines lines={figures} x={x} y={top + name.length * LINE} className="faint" />
            </g>
          </Mark>
        );
      })}
    </>
  );
  return { width: sankey.width, height: sankey.height, content };
}
