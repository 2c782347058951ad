import { Link } from "react-router";
import { useDemand, useTabPath } from "../demand/demand";
import { analysisQuery } from "../demand/queries";
import type { FootprintSummaryFragment } from "../generated/graphql";
import { graphql, isAccessError, useGraphql } from "../graphql/client";
import { processPath } from "../routes/paths";
import { hasScenario } from "../scenario/choices";
import { Difference } from "../scenario/comparison/Difference";
import { AccessNotice } from "../session/AccessNotice";
import { Figure } from "../ui";
import { isIncomplete } from "./results/useResult";

const ProcessFootprint = analysisQuery(
  graphql(`
    fragment FootprintSummary on Analysis {
      total
      measure { name unit method flow }
      result {
        amount unit warnings
        product { name isTreatment }
        cutOffs { flowId }
        caveats { kind process { ...NamedProcess } }
      }
    }
  `),
);

const SHOWN_WARNINGS = 3;

export function useFootprint() {
  const demand = useDemand();
  const enabled = !Number.isNaN(demand.amount);
  return useGraphql(ProcessFootprint, demand, { enabled, keepPrevious: true });
}

export function Calculating() {
  return (
    <p className="state loading" role="status">
      Calculating… <span className="small">A database's first result takes longest.</span>
    </p>
  );
}

export function Headline(props: { analysis: FootprintSummaryFragment; stale: boolean }) {
  const { analysis, stale } = props;
  const { measure, total, result } = analysis;
  return (
    <div className="headline" role="status" aria-busy={stale}>
      <p className="muted small">
        <strong>{measure.name}</strong> {measure.method && `· ${measure.method}`}
      </p>
      <p className="total">
        <Figure value={total} unit={measure.unit} />{" "}
        {isIncomplete(result) && <span className="badge warning">Incomplete</span>}
        {result.caveats.some(({ kind }) => kind === "STALE") && (
          <span className="badge error">Out of date</span>
        )}
      </p>
      <p className="muted">
        for {result.product.isTreatment && "treating "}
        {result.amount} {result.unit} of {result.product.name}
      </p>
      {!stale && <StoredTotal total={total} />}
    </div>
  );
}

/** Under a scenario, shows the total of the stored data and the difference. */
function StoredTotal({ total }: { total: number }) {
  const demand = useDemand();
  const enabled = hasScenario(demand);
  const query = useGraphql(
    ProcessFootprint,
    { ...demand, scenario: null, choices: null },
    { enabled },
  );
  const stored = query.data?.database?.process?.analysis;
  if (!enabled || !stored) return null;
  return (
    <p className="muted">
      Stored data: <Figure value={stored.total} unit={stored.measure.unit} />
      {isIncomplete(stored.result) && " (incomplete)"} ·{" "}
      <Difference before={stored.total} after={total} />
    </p>
  );
}

export function FootprintWarnings({ warnings }: { warnings: readonly string[] }) {
  const tabPath = useTabPath();
  if (warnings.length === 0) return null;
  const more = warnings.length - SHOWN_WARNINGS;
  return (
    <div className="notice warning small warnings">
      <ul>
        {warnings.slice(0, SHOWN_WARNINGS).map((warning) => (
          <li key={warning}>
            <span>{warning}</span>
          </li>
        ))}
      </ul>
      <Link to={tabPath("gaps")}>{more > 0 ? `See ${more} more` : "See what is left out"}</Link>
    </div>
  );
}

export function NoResult(props: { code: string; message: string; retry: () => void }) {
  const { code, message, retry } = props;
  const { database, process } = useDemand();
  if (isAccessError(code)) return <AccessNotice>{message}</AccessNotice>;
  const unsolvable = code === "UNSOLVABLE";
  return (
    <div className={`notice ${unsolvable ? "warning" : "error"}`} role="alert">
      <strong>{unsolvable ? "This process has no result" : "This cannot be calculated"}</strong>
      <p className="prose">{message}</p>
      {unsolvable ? (
        <p>Its inputs and outputs and its documentation are below, as they were imported.</p>
      ) : (
        <Link to={processPath(database, process)} onClick={() => code && retry()}>
          Start again with one unit
        </Link>
      )}
    </div>
  );
}
