import { formatCount } from "../lib/format";
import { NumberHeading, ScrollRegion } from "../ui";
import type { Ranges } from "./useMonteCarlo";

const KINDS: [keyof Ranges["spreads"], string][] = [
  ["stated", "Exchanges with a distribution of their own"],
  ["fromFormulas", "Exchanges that follow a formula"],
  ["fromPedigree", "Exchanges with a spread from their pedigree"],
  ["assumed", "Exchanges with the assumed spread"],
  ["unknown", "Exchanges with no spread, taken as certain"],
  ["parameters", "Uncertain parameters"],
  ["factors", "Uncertain characterisation factors"],
];

interface Props {
  demands: readonly Ranges[];
  /** The heading of each demand's column. */
  titles: readonly string[];
}

export function DistributionCounts({ demands, titles }: Props) {
  return (
    <section className="card stack tight" aria-labelledby="spreads-title">
      <h2 id="spreads-title">What was sampled</h2>
      <ScrollRegion label="Counts of what was sampled">
        <table className="data spreads">
          <thead>
            <tr>
              <th scope="col">In the supply chain</th>
              {titles.map((title) => (
                <NumberHeading key={title}>{title}</NumberHeading>
              ))}
            </tr>
          </thead>
          <tbody>
            {KINDS.map(([kind, label]) => (
              <tr
                key={kind}
                className={demands.some((demand) => demand.spreads[kind]) ? "" : "muted"}
              >
                <td>{label}</td>
                {demands.map(({ spreads }, index) => (
                  <td key={titles[index]} className="number">
                    {formatCount(spreads[kind])}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </ScrollRegion>
    </section>
  );
}
