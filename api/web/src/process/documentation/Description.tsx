import type { DescriptionFieldsFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { formatNumber, formatPeriod, inWords, joined } from "../../lib/format";
import { FieldList } from "../../ui";
import { describeUncertainty } from "../exchanges/uncertainty";
import { ProcessLink } from "../ProcessLink";
import { attachments, Topic } from "./parts";

graphql(`
  fragment DescriptionFields on Process {
    location
    members(first: 200) @include(if: $hasNumbers) { totalCount nodes { database key name location } }
    parameters { name value unit formula description uncertainty { ...DistributionFields } }
    description {
      comment
      quantitativeReference { type name amount unit }
      synonyms localNames { language text } tags
      classifications { system path }
      activityType technicalScope stages isFullStage aggregation
      technology {
        summary content level includedFrom includedUntil operatingConditions mathematicalModel
        pictures { name content }
      }
      time { start end description }
      geography { areas description sites coordinates gis { name content } }
      acquisition { samplingProcedure sites siteCount volume volumePercent collectionPeriod { start end } }
    }
  }
`);

export function Description({ process }: { process: DescriptionFieldsFragment }) {
  const { technology, time, geography, acquisition, ...general } = process.description;
  const reference = general.quantitativeReference;
  const { members = { totalCount: 0, nodes: [] }, parameters } = process;
  const unlisted = members.totalCount - members.nodes.length;
  return (
    <>
      <Topic title="General">
        <FieldList
          type="ProcessDescription"
          of={general}
          labels={{ comment: "Description", isFullStage: "Covers a whole stage" }}
          shown={{
            quantitativeReference:
              reference &&
              joined([
                reference.type,
                reference.amount !== null && `${reference.amount} ${reference.unit}`,
                reference.name,
              ]),
            localNames: general.localNames.map(({ language, text }) => `${text} (${language})`),
            classifications: general.classifications.map(({ system, path }) =>
              joined([system, path.join(" › ")]),
            ),
            stages: general.stages.map(inWords).join(", "),
            aggregation: inWords(general.aggregation ?? ""),
          }}
        />
      </Topic>
      <Topic title="Technology">
        <FieldList
          type="TechnologyDescription"
          of={technology}
          shown={{
            level: inWords(technology.level ?? ""),
            pictures: attachments(technology.pictures),
          }}
        />
        <FieldList
          type="Process"
          of={{ members }}
          shown={{
            members: [
              ...members.nodes.map((member) => (
                <div key={member.key}>
                  <ProcessLink process={member} />
                </div>
              )),
              ...(unlisted > 0 ? [`and ${unlisted} more`] : []),
            ],
          }}
        />
      </Topic>
      <Topic title="Time">
        <FieldList type="Period" of={time} />
      </Topic>
      <Topic title="Geography">
        <FieldList type="Process" of={{ location: process.location }} />
        <FieldList
          type="Geography"
          of={geography}
          labels={{ gis: "GIS" }}
          shown={{ gis: attachments(geography.gis) }}
        />
      </Topic>
      <Topic title="Data acquisition">
        <FieldList
          type="DataAcquisition"
          of={acquisition}
          labels={{ volumePercent: "Share of the market (%)" }}
          shown={{ collectionPeriod: formatPeriod(acquisition.collectionPeriod) }}
        />
      </Topic>
      <Topic title="Parameters">
        {parameters.length > 0 && (
          <dl className="fields">
            {[...parameters.entries()].map(([place, { name, value, unit, ...more }]) => (
              <div key={place}>
                <dt className="prose">
                  <code>{name}</code>
                </dt>
                <dd className="prose" title={String(value ?? "")}>
                  {joined([
                    value !== null && `${formatNumber(value)} ${unit}`,
                    more.formula && `= ${more.formula}`,
                    describeUncertainty(more.uncertainty),
                    more.description,
                  ])}
                </dd>
              </div>
            ))}
          </dl>
        )}
      </Topic>
    </>
  );
}
