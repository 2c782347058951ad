import { useDemand } from "../../demand/demand";
import type { AdministrationFieldsFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { formatLabel } from "../../lib/format";
import { useAccess } from "../../session/access";
import { FieldList, Status } from "../../ui";
import { Description } from "./Description";
import { Modelling } from "./Modelling";
import { actorNames, Citations, Topic } from "./parts";

const ProcessDocumentation = graphql(`
  query ProcessDocumentation($database: String!, $process: String!, $hasNumbers: Boolean!) {
    database(name: $database) {
      process(id: $process) { ...DescriptionFields ...ModellingFields ...AdministrationFields }
    }
  }
`);

/** The documentation tab, in the three parts of ISO/TS 14048. */
export default function Documentation() {
  const { database, process } = useDemand();
  const hasNumbers = !useAccess().hidesNumbers(database);
  const query = useGraphql(ProcessDocumentation, { database, process, hasNumbers });
  const details = query.data?.database?.process;
  return (
    <Status query={query}>
      {() =>
        details && (
          <>
            <p className="muted">
              In the three parts of ISO/TS 14048. Fields that the dataset leaves empty are not
              shown.
            </p>
            <section className="card part">
              <h2>Process</h2>
              <Description process={details} />
            </section>
            <section className="card part">
              <h2>Modelling and validation</h2>
              <Modelling process={details} />
            </section>
            <section className="card part">
              <h2>Administrative information</h2>
              <Administration process={details} />
            </section>
          </>
        )
      }
    </Status>
  );
}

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

function Administration({ process }: { process: AdministrationFieldsFragment }) {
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
