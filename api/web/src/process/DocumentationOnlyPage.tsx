import { Link } from "react-router";
import { useProcessQuery } from "../demand/queries";
import { graphql } from "../graphql/client";
import { ErrorBoundary } from "../layout/ErrorBoundary";
import { RecordStatus } from "../layout/NotFound";
import { PageHeader } from "../layout/PageHeader";
import { flowPath } from "../routes/paths";
import { MembersOnlyNotice } from "../session/AccessNotice";
import { isSystem } from "../systems/processSummary";
import { ProcessMetadata } from "./ProcessMetadata";
import { DOCUMENTATION } from "./tabs";

const ProcessWithoutNumbers = graphql(`
  query ProcessWithoutNumbers($database: String!, $process: String!) {
    database(name: $database) { process(id: $process) { ...ProcessMetadata products { key name } } }
  }
`);

/** The page of a process, on any tab, for those who may not see its numbers. */
export function DocumentationOnlyPage() {
  const query = useProcessQuery(ProcessWithoutNumbers);
  return (
    <RecordStatus query={query} pick={(process) => process}>
      {(details) => (
        <>
          <PageHeader
            database={details.database}
            kind={isSystem(details) ? "Product system" : "Process"}
            name={details.name}
          >
            <ProcessMetadata process={details} hasNumbers={false} />
          </PageHeader>
          {details.products.length > 0 && (
            <p className="toolbar">
              <span className="muted">Supplies or treats</span>
              {details.products.map(({ key, name }) => (
                <Link key={key} to={flowPath(details.database, key)}>
                  {name}
                </Link>
              ))}
            </p>
          )}
          <MembersOnlyNotice
            what="Its inputs, outputs, parameters and results"
            database={details.database}
          />
          <ErrorBoundary>
            <DOCUMENTATION.View />
          </ErrorBoundary>
        </>
      )}
    </RecordStatus>
  );
}
