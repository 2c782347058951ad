import { Link } from "react-router";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { flowPath } from "../routes/paths";
import { ForMembers } from "../session/Closed";
import { Boundary } from "../shell/Boundary";
import { Found } from "../shell/NotFound";
import { PageHeader } from "../shell/PageHeader";
import { isSystem } from "../systems/outline";
import { useDemand } from "./demand";
import { Traits } from "./Traits";
import { DOCUMENTATION } from "./tabs";

const ProcessTraits = graphql(`
  query ProcessTraits($database: String!, $process: String!) {
    database(name: $database) { process(id: $process) { ...Traited products { key name } } }
  }
`);

/** The page of a process, on any tab, for those who may not see its numbers. */
export function DocumentedProcess() {
  const { database, process } = useDemand();
  const query = useGraphql(ProcessTraits, { database, process });
  return (
    <Found query={query} pick={(data) => data.database?.process}>
      {(found) => (
        <>
          <PageHeader
            database={found.database}
            kind={isSystem(found) ? "Product system" : "Process"}
            name={found.name}
          >
            <Traits process={found} hasNumbers={false} />
          </PageHeader>
          {found.products.length > 0 && (
            <p className="toolbar">
              <span className="muted">Supplies or treats</span>
              {found.products.map(({ key, name }) => (
                <Link key={key} to={flowPath(found.database, key)}>
                  {name}
                </Link>
              ))}
            </p>
          )}
          <ForMembers
            what="Its inputs, outputs, parameters and results"
            database={found.database}
          />
          <Boundary>
            <DOCUMENTATION.View />
          </Boundary>
        </>
      )}
    </Found>
  );
}
