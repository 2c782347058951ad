import { Figure } from "../ui/Figure";
import { Help } from "../ui/Help";
import type { Estimated } from "./columns";
import { formatError, formatRange } from "./words";

/** The headline figures of one category or flow. */
export function RangeSummary({ range }: { range: Estimated }) {
  const estimates = { mean: "Mean", median: "Median", sd: "Standard deviation" } as const;
  return (
    <dl className="tally estimates">
      <div>
        <dt>
          <Help term="static result">Static result</Help>
        </dt>
        <dd>
          <Figure value={range.static} /> <small>{range.unit}</small>
        </dd>
      </div>
      {(["mean", "median", "sd"] as const).map((name) => (
        <div key={name}>
          <dt>{estimates[name]}</dt>
          <dd>
            <Figure value={range[name]} />{" "}
            <small title="Standard error">{formatError(range.errors[name], range[name])}</small>
          </dd>
        </div>
      ))}
      <div className="range">
        <dt>
          <Help term="95% range" />
        </dt>
        <dd title={`${range.p2_5} to ${range.p97_5}`}>{formatRange(range.p2_5, range.p97_5)}</dd>
      </div>
    </dl>
  );
}
