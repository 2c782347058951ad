import { Link } from "react-router";
import { analysisOf, analysisPath, measureName, quantity } from "../../analysis/subject";
import { graphql } from "../../generated";
import type { WeighedChainFragment } from "../../generated/graphql";
import { useGraphql } from "../../graphql/client";
import { useDemand } from "../../process/demand";
import { processLabel } from "../../process/ProcessLink";
import { formatShare, Help, Status } from "../../ui";
import { DataTable } from "../../ui/DataTable";
import { LevelBadge, levelName } from "./LevelBadge";

graphql(`
  fragment WeighedChain on ChainQuality {
    gross withoutPedigree unexamined
    pedigrees { system scope share indicators { name mean shares unscored } }
    levels { level name share }
    contributors { process { ...NamedProcess } share level withoutPedigree }
  }
`);

const QualityOfChain = graphql(`
  query QualityOfChain(
    $database: String!, $process: String!, $product: String, $amount: Float!, $unit: String,
    $allocation: AllocationMethod!, $scenario: String, $choices: ChoicesInput, $measure: MeasureInput
  ) {
    database(name: $database) {
      process(id: $process) {
        analysis(
          product: $product, amount: $amount, unit: $unit, allocation: $allocation,
          scenario: $scenario, choices: $choices, measure: $measure
        ) { measure { name unit method } quality { ...WeighedChain } }
      }
    }
  }
`);

export function ChainQuality() {
  const demand = useDemand();
  const query = useGraphql(QualityOfChain, demand);
  return (
    <Status
      query={query}
      isEmpty={(data) => !analysisOf(data).quality.gross}
      empty="Nothing contributes in this measure, so there is no pedigree to weigh. Choose another."
    >
      {(data) => {
        const { measure, quality } = analysisOf(data);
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
                  weighs by its size, so the whole is {quantity(quality.gross, measure.unit)}.
                </p>
                <p className={withoutPedigree > 0.05 ? "notice warning" : "notice"}>
                  {withoutPedigree
                    ? `${formatShare(withoutPedigree)} of this footprint has no pedigree.`
                    : "All that was examined has a pedigree."}{" "}
                  {unexamined > 0 &&
                    `The smallest contributors, ${formatShare(unexamined)}, were not examined.`}
                </p>
              </div>
              {quality.pedigrees.map((own) => (
                <Scores key={`${own.system} ${own.scope} ${own.indicators.length}`} of={own} />
              ))}
              <div className="stack tight">
                <h3>By quality level</h3>
                <Bands
                  parts={quality.levels.map(({ level, name, share }) => ({
                    name,
                    share,
                    tone: level ? `grade-${4 - level}` : "unscored",
                  }))}
                  isKeyed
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

function Scores({ of }: { of: WeighedChainFragment["pedigrees"][number] }) {
  const grades = Math.max(...of.indicators.map(({ shares }) => shares.length));
  const parts = (shares: readonly number[], unscored: number) => [
    ...shares.map((share, at) => ({
      name: `Score ${at + 1}`,
      share,
      tone: `grade-${1 + Math.round((4 * at) / Math.max(grades - 1, 1))}`,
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
        {parts(Array(grades).fill(0), 0).map(({ name, tone }, at) => (
          <span key={name} data-tone={tone}>
            {at ? name : `${name}, best`}
          </span>
        ))}
      </p>
    </div>
  );
}

interface Band {
  name: string;
  share: number;
  tone: string;
}

function Bands({ parts, isKeyed }: { parts: readonly Band[]; isKeyed?: boolean }) {
  const said = ({ name, share }: Band) => `${name}: ${formatShare(share)}`;
  const shown = parts.filter(({ share }) => share > 0);
  const before = (at: number) => shown.slice(0, at).reduce((sum, { share }) => sum + share, 0);
  return (
    <>
      <svg className="bands" role="img" aria-label={shown.map(said).join(", ")}>
        {shown.map((part, at) => (
          <rect
            key={part.name}
            data-tone={part.tone}
            x={`${100 * before(at)}%`}
            width={`${100 * part.share}%`}
            height="100%"
          >
            <title>{said(part)}</title>
          </rect>
        ))}
      </svg>
      {isKeyed && (
        <p className="keys muted small" aria-hidden="true">
          {parts.map((part) => (
            <span key={part.name} data-tone={part.tone}>
              {said(part)}
            </span>
          ))}
        </p>
      )}
    </>
  );
}
