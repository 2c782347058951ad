import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { measureName, nameOf } from "../analysis/subject";
import { TreeBranch } from "../analysis/tree/useTree";
import { Scroller } from "../charts/Scroller";
import { ShareBar } from "../charts/ShareBar";
import { barScale, sum, toneOf } from "../charts/scale";
import type { TreeNodeFieldsFragment, WeighedFragment } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { useDemand } from "../process/demand";
import { analysisOf } from "../process/demandQueries";
import { Figure } from "../ui/Figure";
import { counted } from "../ui/numbers";
import { toggleItem } from "../ui/rows";
import { Failure } from "../ui/Status";
import { useUrlChange } from "../ui/urlState";
import { Difference, differenceOf } from "./Difference";
import { type Pair, paired, shiftOf, sizeOf } from "./pairs";

type Nodes = Pair<TreeNodeFieldsFragment>;
type Scale = ReturnType<typeof barScale>["span"];

// An input is listed if it has this share of the total, or of the largest change beside it.
const WORTH_LISTING = 0.02;
const DEEPEST_AT_FIRST = 4;

export function TreeBeside({ before, after }: { before: WeighedFragment; after: WeighedFragment }) {
  const [root] = paired(before.root, after.root);
  const { span } = barScale([before.total, after.total], 100);
  return (
    <section className="card stack tight" aria-labelledby="beside-title">
      <h2 id="beside-title">Upstream tree, stored and changed</h2>
      <p className="muted small">
        {measureName(after.measure)}, in {after.measure.unit}. At first it is open along the largest
        change. The grey bar is the stored figure.
      </p>
      <Scroller label="Both trees">
        <table className="chart-table tree tree-beside">
          <thead>
            <tr>
              <th scope="col">Process</th>
              {["Stored", "Scenario", "Change"].map((title) => (
                <th key={title} scope="col" className="number">
                  {title}
                </th>
              ))}
              <th scope="col" className="bar-cell">
                <span className="visually-hidden">Both as bars</span>
              </th>
            </tr>
          </thead>
          <tbody>{root && <Branch pair={root} whole={sizeOf(root)} span={span} leads />}</tbody>
        </table>
      </Scroller>
    </section>
  );
}

interface BranchProps {
  pair: Nodes;
  /** The size of the root. */
  whole: number;
  span: Scale;
  /** Whether the largest change comes through it. */
  leads?: boolean;
}

/** Whether the address lists a branch under a name, and a way to turn that round. */
function useListed(name: string, path: string): [boolean, () => void] {
  const paths = useSearchParams()[0].getAll(name);
  const change = useUrlChange();
  return [paths.includes(path), () => change({ [name]: toggleItem(paths, path) })];
}

function Branch(props: BranchProps) {
  const { node, before, after } = props.pair;
  const [isTurned, turn] = useListed("turned", node.path);
  const canOpen = Boolean(before?.hidden || after?.hidden);
  const isOpen = !node.depth || isTurned !== Boolean(props.leads);
  return (
    <>
      <tr>
        <Name
          level={node.depth}
          isOpen={isOpen}
          onToggle={canOpen && node.depth ? turn : undefined}
          label={nameOf(node.supplier)}
        >
          <span>
            {node.supplier.process.name}{" "}
            <span className="muted small">{node.supplier.process.location}</span>
          </span>
        </Name>
        <Figures before={before?.total} after={after?.total} span={props.span} />
      </tr>
      {isOpen && <Inputs {...props} />}
    </>
  );
}

function Inputs({ pair, whole, span, leads }: BranchProps) {
  const { path, depth } = pair.node;
  const asked = { ...useDemand(), path, cutoff: 0 };
  const [showsAll, showAll] = useListed("whole", path);
  const queries = [
    useGraphql(TreeBranch, { ...asked, scenario: null, choices: null }, { enabled: !!pair.before }),
    useGraphql(TreeBranch, asked, { enabled: !!pair.after }),
  ];
  const sides = [pair.before, pair.after];
  const waiting = queries.find((query, side) => sides[side] && !query.isSuccess);
  if (waiting) {
    return (
      <tr aria-busy={!waiting.error}>
        <td colSpan={5} className="muted">
          {waiting.error ? <Failure message={waiting.error.message} /> : "Loading…"}
        </td>
      </tr>
    );
  }
  const [before = [], after = []] = queries.map(({ data }, side) =>
    sides[side] && data ? analysisOf(data).tree : [],
  );
  const inputs = paired(before.slice(1), after.slice(1));
  const most = Math.max(0, ...inputs.map(shiftOf));
  const isShifted = (each: Nodes) =>
    differenceOf(each.before?.total ?? 0, each.after?.total ?? 0) !== 0;
  const isSwapped = (each: Nodes) =>
    before.length > 0 && after.length > 0 && !(each.before && each.after);
  const listed = inputs.filter(
    (each) =>
      showsAll ||
      isSwapped(each) ||
      sizeOf(each) > WORTH_LISTING * whole ||
      (isShifted(each) && shiftOf(each) >= WORTH_LISTING * most),
  );
  const rest = inputs.filter((each) => !listed.includes(each));
  const remainder = (own: TreeNodeFieldsFragment | undefined, side: "before" | "after") =>
    own && own.remainder + sum(rest.map((each) => each[side]?.total ?? 0));
  const follows = (each: Nodes) =>
    leads &&
    depth < DEEPEST_AT_FIRST &&
    isShifted(each) &&
    shiftOf(each) === most &&
    !isSwapped(each);
  return (
    <>
      <tr className="direct-row">
        <Name level={depth + 1} label="Direct" />
        <Figures before={before[0]?.direct} after={after[0]?.direct} span={span} />
      </tr>
      {listed.map((each) => (
        <Branch key={each.node.path} pair={each} whole={whole} span={span} leads={follows(each)} />
      ))}
      {rest.length > 0 && (
        <tr className="remainder-row">
          <Name
            level={depth + 1}
            label={`Remainder: ${counted(rest.length, "small input")}`}
            isOpen={false}
            onToggle={showAll}
          />
          <Figures
            before={remainder(before[0], "before")}
            after={remainder(after[0], "after")}
            span={span}
          />
        </tr>
      )}
    </>
  );
}

interface NameProps {
  level: number;
  label: string;
  isOpen?: boolean;
  onToggle?: () => void;
  children?: ReactNode;
}

function Name({ level, label, isOpen, onToggle, children }: NameProps) {
  return (
    <td>
      <div className="tree-name" style={{ paddingLeft: `calc(${level} * var(--indent))` }}>
        {onToggle ? (
          <button
            type="button"
            className="twisty"
            aria-label={`Inputs of ${label}`}
            aria-expanded={isOpen}
            onClick={onToggle}
          />
        ) : (
          <span className="twisty" />
        )}
        {children ?? <span>{label}</span>}
      </div>
    </td>
  );
}

function Figures({ before, after, span }: { before?: number; after?: number; span: Scale }) {
  const cell = (value?: number) => (
    <td className="number">
      {value === undefined ? <span className="muted">–</span> : <Figure value={value} />}
    </td>
  );
  return (
    <>
      {cell(before)}
      {cell(after)}
      <td className="number">
        {before === undefined ? (
          <span className="badge accent">new</span>
        ) : after === undefined ? (
          <span className="badge">gone</span>
        ) : (
          <Difference before={before} after={after} />
        )}
      </td>
      <td className="bar-cell">
        <div className="paired-bars">
          <ShareBar span={span(before ?? 0)} tone="rest" />
          <ShareBar span={span(after ?? 0)} tone={toneOf(after ?? 0)} />
        </div>
      </td>
    </>
  );
}
