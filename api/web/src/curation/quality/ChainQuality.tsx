import { Link } from "react-router";
import { analysisPath } from "../../analysis/analysisPath";
import { measureName } from "../../analysis/captions";
import { useDemand } from "../../demand/demand";
import { analysisQuery, useAnalysis } from "../../demand/queries";
import type { ChainQualityFieldsFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { formatQuantity, formatShare } from "../../lib/format";
import { processLabel } from "../../process/ProcessLink";
import { DataTable, Help, Status } from "../../ui";
import { Bands, LevelBadge, levelName } from "./Bands";

graphql(`
  fragment ChainQualityFields on ChainQuality {
    gross withoutPedigree unexamined
    pedigrees { system scope share indicators { name mean shares unscored } }
    levels { level name share }
    contributors { process { ...NamedProcess } share level withoutPedigree }
  }
`);

const QualityOfChain = analysisQuery(
  graphql(`
    fragment QualityOfChain on Analysis {
      measure { name unit method }
      quality { ...ChainQualityFields }
    }
  `),
);

export function ChainQuality() {
  const demand = useDemand();
  const query = useAnalysis(QualityOfChain, {});
  return (
    <Status
      query={query}
      isEmpty={({ quality }) => !quality.gross}
      empty="Nothing contributes in this measure, so there is no pedigree to weigh. Choose another."
    >
      {({ measure, quality }) => {
        const { withoutPedigree, unexamined } = quality;
        return (
          <>
            <section className="card stack" aria-labelledby="pedigree-title">
              <div className="stack tight">
                <h2 id="pedigree-title">
                  <Help term="pedigree">Pedigree</Help> of the supply chain
                </h2>
                <p className="muted small">
                  Each emission and resource weighs what it adds to {measureName(measure)}. A credit
                  weighs by its size, so the whole is {formatQuantity(quality.gross, measure.unit)}.
                </p>
                <p className={withoutPedigree > 0.05 ? "notice warning" : "notice"}>
                  {withoutPedigree
                    ? `${formatShare(withoutPedigree)} of this footprint has no pedigree.`
                    : "All that was examined has a pedigree."}{" "}
                  {unexamined > 0 &&
                    `The smallest contributors, ${formatShare(unexamined)}, were not examined.`}
                </p>
              </div>
              {quality.pedigrees.map((pedigree) => (
                <PedigreeScores
                  key={`${pedigree.system} ${pedigree.scope} ${pedigree.indicators.length}`}
                  of={pedigree}
                />
              ))}
              <div className="stack tight">
                <h3>By quality level</h3>
                <Bands
                  parts={quality.levels.map(({ level, name, share }) => ({
                    name,
                    share,
                    tone: level ? `grade-${4 - level}` : "unscored",
                  }))}
                  hasLegend
                />
              </div>
            </section>
            <DataTable
              id="contributors"
              title="Where better data matters most"
              note="The processes whose own emissions and resources weigh most. Shares are of the whole footprint."
              rows={quality.contributors}
              empty=""
              columns={[
                {
                  title: "Process",
                  value: (row) => processLabel(row.process),
                  cell: (row) => (
                    <>
                      <Link to={analysisPath(row, "quality", demand)}>{row.process.name}</Link>{" "}
                      {row.process.location && (
                        <span className="badge">{row.process.location}</span>
                      )}
                    </>
                  ),
                },
                {
                  title: "Share",
                  numeric: true,
                  value: (row) => row.share,
                  cell: (row) => formatShare(row.share),
                },
                {
                  title: "With no pedigree",
                  numeric: true,
                  value: (row) => row.withoutPedigree,
                  cell: (row) => formatShare(row.withoutPedigree),
                },
                {
                  title: "Level",
                  value: (row) => levelName(row.level),
                  cell: (row) => <LevelBadge level={row.level} />,
                },
              ]}
            />
          </>
        );
      }}
    </Status>
  );
}

function PedigreeScores({ of }: { of: ChainQualityFieldsFragment["pedigrees"][number] }) {
  const grades = Math.max(...of.indicators.map(({ shares }) => shares.length));
  const parts = (shares: readonly number[], unscored: number) => [
    ...shares.map((share, index) => ({
      name: `Score ${index + 1}`,
      share,
      tone: `grade-${1 + Math.round((4 * index) / Math.max(grades - 1, 1))}`,
    })),
    { name: "Not scored", share: unscored, tone: "unscored" },
  ];
  return (
    <div className="stack tight">
      <h3>
        {of.system || "An unnamed system"}{" "}
        <span className="muted small">
          scores {formatShare(of.share)}, by {of.scope.toLowerCase()}
        </span>
      </h3>
      <ul className="plain indicators">
        {of.indicators.map(({ name, mean, shares, unscored }) => (
          <li key={name}>
            <span>{name}</span>
            <Bands parts={parts(shares, unscored)} />
            <span className="number">
              {mean === null ? "–" : mean.toFixed(1)} <span className="muted small">mean</span>
            </span>
          </li>
        ))}
      </ul>
      <p className="keys muted small" aria-hidden="true">
        {parts(Array(grades).fill(0), 0).map(({ name, tone }, index) => (
          <span key={name} data-tone={tone}>
            {index ? name : `${name}, best`}
          </span>
        ))}
      </p>
    </div>
  );
}
