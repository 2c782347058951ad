import type { ModellingFieldsFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { formatShare, inWords } from "../../lib/format";
import { FieldList } from "../../ui";
import { describePedigree } from "../exchanges/uncertainty";
import { actorNames, Citations, Topic } from "./parts";

graphql(`
  fragment ModellingFields on Process {
    sources { id title citation }
    actors { id name organisation email }
    allocation { default factors { method product fraction exchanges } }
    supplied: exchanges(roles: [REFERENCE, CO_PRODUCT]) @include(if: $hasNumbers) { flow { key name } }
    modelling {
      intendedApplication goalSituation lciMethod sourceIds dataSelection dataTreatment
      constants { name value }
      completeness excludedElementaryFlows excludedProductFlows externalisedProcesses
      allocatedCoProducts allocationExplanation expansionProcesses expansionExplanation
      uncertaintyAdjustments qualityStatement pedigree { scores system }
      flowQualitySystem socialQualitySystem otherInformation
      validations {
        method procedure result otherDetails validatorIds date version
        referencesChecked recalculated comparedWithPublished
      }
    }
  }
`);

export function Modelling({ process }: { process: ModellingFieldsFragment }) {
  const { validations, ...modelling } = process.modelling;
  const { sourceIds } = modelling;
  return (
    <>
      <Topic title="Modelling">
        <FieldList
          type="Modelling"
          of={modelling}
          labels={{
            lciMethod: "LCI method",
            sourceIds: "Sources",
            allocatedCoProducts: "Allocated co-products",
          }}
          shown={{
            sourceIds:
              sourceIds.length > 0 ? <Citations ids={sourceIds} sources={process.sources} /> : null,
            constants: modelling.constants.map(({ name, value }) =>
              name ? `${name}: ${value}` : value,
            ),
            pedigree: describePedigree(modelling.pedigree),
          }}
        />
      </Topic>
      {((process.supplied?.length ?? 0) > 1 || process.allocation.factors.length > 0) && (
        <Topic title="Allocation">
          <FieldList
            type="Allocation"
            of={process.allocation}
            labels={{ default: "Own method" }}
            shown={{ default: inWords(process.allocation.default), factors: factorLines(process) }}
          />
        </Topic>
      )}
      {[...validations.entries()].map(([place, validation]) => (
        <Topic
          key={place}
          title={validations.length > 1 ? `Validation ${place + 1}` : "Validation"}
        >
          <FieldList
            type="Validation"
            of={validation}
            labels={{
              validatorIds: "Validators",
              referencesChecked: "References checked (%)",
              recalculated: "Recalculated (%)",
              comparedWithPublished: "Compared with published data (%)",
            }}
            shown={{ validatorIds: actorNames(validation.validatorIds, process.actors) }}
          />
        </Topic>
      ))}
      <p className="muted silent">The dataset says nothing of this.</p>
    </>
  );
}

/** Summarises allocation factors as a range for each product, since there may be thousands. */
function factorLines({ allocation, supplied }: ModellingFieldsFragment): string[] {
  const groups = Map.groupBy(allocation.factors, ({ method, product }) => {
    const name = supplied?.find(({ flow }) => flow.key === product)?.flow.name ?? product;
    return `${inWords(method)}, ${name}`;
  });
  return [...groups].map(([label, factors]) => {
    const fractions = factors.map(({ fraction }) => fraction);
    const ends = new Set([Math.min(...fractions), Math.max(...fractions)].map(formatShare));
    const partial = factors.some(({ exchanges }) => exchanges.length > 0);
    return `${label}: ${[...ends].join(" to ")}${partial ? ", by exchange" : ""}`;
  });
}
