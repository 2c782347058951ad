import type { ExchangeRowFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { formatPeriod, inWords, joined } from "../../lib/format";
import { FieldList, Help, useModal } from "../../ui";
import { Citations, type CitedSource } from "../documentation/parts";
import { describePedigree, describeUncertainty } from "./uncertainty";

graphql(`
  fragment ExchangeNotes on ExchangeDocumentation {
    formula variable amountType unitExplanation
    pedigree { scores system }
    statistics { samples minimum maximum mean median sd p2_5 p97_5 }
    properties { name amount unit }
    cost { amount currency }
    productionVolume group environmentSpecification environmentCondition internalLocation
    externalSystem { originOrDestination transportType informationReference }
    dataCollection collectionPeriod { start end } applicablePeriod { start end }
    dataTreatment technicalCoverage dataSource sourceIds pages
    internalValidations internalValidationDescription technologyNames tags
  }
`);

interface Props {
  exchange: ExchangeRowFragment;
  sources: readonly CitedSource[];
  onClose: () => void;
}

export function ExchangeDetails({ exchange, sources, onClose }: Props) {
  const dialog = useModal();
  const { amount, unit, location, comment, uncertainty, flow, documentation } = exchange;
  const { statistics, externalSystem, ...notes } = documentation;
  const distribution = joined([describeUncertainty(uncertainty), uncertainty?.comment]);
  return (
    <dialog ref={dialog} className="card" aria-labelledby="exchange-title" onClose={onClose}>
      <form method="dialog" className="toolbar">
        <h2 id="exchange-title" className="grow">
          {flow.name}
        </h2>
        <button type="submit">Close</button>
      </form>
      <FieldList type="Exchange" of={{ amount, unit, location, comment }} />
      {distribution && (
        <dl className="fields">
          <div>
            <dt>
              <Help term="uncertainty">Uncertainty</Help>
            </dt>
            <dd className="prose">{distribution}</dd>
          </div>
        </dl>
      )}
      <FieldList
        type="ExchangeDocumentation"
        of={notes}
        labels={{ sourceIds: "Sources", technologyNames: "Technologies" }}
        shown={{
          pedigree: describePedigree(notes.pedigree),
          properties: notes.properties.map(
            (p) => `${p.name}: ${p.amount ?? "not given"} ${p.unit}`,
          ),
          cost: notes.cost?.amount == null ? "" : `${notes.cost.amount} ${notes.cost.currency}`,
          collectionPeriod: formatPeriod(notes.collectionPeriod),
          applicablePeriod: formatPeriod(notes.applicablePeriod),
          technicalCoverage: inWords(notes.technicalCoverage ?? ""),
          dataSource: inWords(notes.dataSource ?? ""),
          internalValidations: notes.internalValidations.map(inWords),
          sourceIds:
            notes.sourceIds.length > 0 ? (
              <Citations ids={notes.sourceIds} sources={sources} />
            ) : null,
        }}
      />
      {statistics && (
        <FieldList
          type="Statistics"
          of={statistics}
          labels={{ sd: "Standard deviation", p2_5: "2.5% point", p97_5: "97.5% point" }}
        />
      )}
      {externalSystem && <FieldList type="ExternalSystem" of={externalSystem} />}
    </dialog>
  );
}
