import { Link } from "react-router";
import { useDemand } from "../../demand/demand";
import type { QualityCriterion } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { editPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { Help, Status } from "../../ui";
import { LevelBadge, levelName } from "./Bands";
import { ChainQuality } from "./ChainQuality";

const ProcessQuality = graphql(`
  query ProcessQuality($database: String!, $process: String!) {
    database(name: $database) {
      process(id: $process) {
        key
        description { technology { contents { rollUp { isIncomplete } } } }
        quality {
          level onceReviewed assessedOn
          grades { criterion level measured shortfall field label }
        }
      }
    }
  }
`);

const CRITERIA: Record<QualityCriterion, string> = {
  AGE: "Age",
  DATA_SOURCE: "Data source",
  GEOGRAPHY: "Geography",
  TECHNOLOGY: "Technology",
  COMPLETENESS: "Completeness",
  STATISTICS: "Statistical data",
  VALIDATION: "Validation",
  VALIDATOR: "Validator",
};

const USES = [
  "It does not meet the plan's minimum for new data.",
  "Fit for screening, design and single studies.",
  "Fit for marketing, corporate policy and sector rules.",
  "Fit for national and international policy.",
];

function Grades() {
  const { database, process } = useDemand();
  const query = useGraphql(ProcessQuality, { database, process });
  const mayWrite = useMayWrite(database);
  const details = query.data?.database?.process;
  const quality = details?.quality;
  const mayEdit = mayWrite && !details?.description.technology.contents?.rollUp;
  return (
    <Status query={query}>
      {() =>
        quality && (
          <section className="card stack tight" aria-labelledby="grades-title">
            <h2 id="grades-title">
              <Help term="quality level">Quality level</Help> of this dataset
            </h2>
            <p>
              <strong className="verdict">{levelName(quality.level)}</strong> {USES[quality.level]}{" "}
              {quality.onceReviewed > quality.level &&
                `A full review by a certified validator would give it level ${quality.onceReviewed}.`}
            </p>
            <ul className="plain grades">
              {quality.grades.map(({ criterion, level, measured, shortfall, field, label }) => (
                <li key={criterion}>
                  <strong>{CRITERIA[criterion]}</strong>
                  <LevelBadge level={level} />
                  <div className="prose">
                    <p>{measured}</p>
                    {shortfall && (
                      <p className="muted">
                        {shortfall}{" "}
                        {field && mayEdit ? (
                          <Link
                            to={editPath({ database, kind: "PROCESS", key: details.key, field })}
                          >
                            {label}
                          </Link>
                        ) : (
                          label && `(${label})`
                        )}
                      </p>
                    )}
                  </div>
                </li>
              ))}
            </ul>
            <p className="muted small">
              The lowest criterion decides. Judged on {quality.assessedOn}, as the dataset is
              stored.
            </p>
          </section>
        )
      }
    </Status>
  );
}

export default function QualityView() {
  return (
    <>
      <Grades />
      <ChainQuality />
    </>
  );
}
