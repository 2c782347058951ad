import { useDemand } from "../../demand/demand";
import { graphql } from "../../generated";
import { useGraphql } from "../../graphql/client";
import { useAccess } from "../../session/access";
import { Status } from "../../ui/Status";
import { Administration } from "./Administration";
import { Description } from "./Description";
import { Modelling } from "./Modelling";

const ProcessDocumentation = graphql(`
  query ProcessDocumentation($database: String!, $process: String!, $hasNumbers: Boolean!) {
    database(name: $database) {
      process(id: $process) { ...DescriptionFields ...ModellingFields ...AdministrationFields }
    }
  }
`);

/** The three parts of ISO/TS 14048. */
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
