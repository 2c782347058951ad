import { graphql } from "../../generated";
import type { AdministrationFieldsFragment } from "../../generated/graphql";
import { formatLabel } from "../../lib/format";
import { FieldList } from "../../ui/FieldList";
import { actorNames, Citations, Topic } from "./parts";

graphql(`
  fragment AdministrationFields on Process {
    id format
    sources { id title citation }
    actors { id name organisation email }
    administration {
      registrationAuthority version ownerIds commissionerIds generatorIds documentorIds project
      created completed lastChange publicationId isCopyrighted copyrightHolder accessRestrictions
      language
    }
  }
`);

export function Administration({ process }: { process: AdministrationFieldsFragment }) {
  const { id, format, administration, actors, sources } = process;
  const { publicationId } = administration;
  return (
    <Topic title="Dataset">
      <FieldList type="Process" of={{ id, format: formatLabel(format) }} />
      <FieldList
        type="Administration"
        of={administration}
        labels={{
          ownerIds: "Owned by",
          commissionerIds: "Commissioned by",
          generatorIds: "Modelled by",
          documentorIds: "Entered by",
          publicationId: "Published in",
          isCopyrighted: "Copyright claimed",
        }}
        shown={{
          ownerIds: actorNames(administration.ownerIds, actors),
          commissionerIds: actorNames(administration.commissionerIds, actors),
          generatorIds: actorNames(administration.generatorIds, actors),
          documentorIds: actorNames(administration.documentorIds, actors),
          publicationId: publicationId && <Citations ids={[publicationId]} sources={sources} />,
        }}
      />
    </Topic>
  );
}
