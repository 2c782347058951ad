import { useSearchParams } from "react-router";
import { VersionsIfAllowed } from "../curation/history/Versions";
import { graphql, useGraphql } from "../graphql/client";
import { RecordStatus } from "../layout/NotFound";
import { PageHeader } from "../layout/PageHeader";
import { FieldList } from "../ui";
import { ProcessList } from "./ProcessList";
import { RecordActions } from "./RecordActions";
import { safeUrl } from "./safeUrl";

const SourceDetails = graphql(`
  query SourceDetails($database: String!, $id: String!, $after: String) {
    database(name: $database) {
      source(id: $id) {
        title authors year type citation editors anthology journal volume issue pages publisher
        place url comment id
        processes(first: 25, after: $after) { ...ProcessPage }
      }
    }
  }
`);

export default function SourcePage() {
  const [parameters] = useSearchParams();
  const database = parameters.get("database") ?? "";
  const query = useGraphql(
    SourceDetails,
    { database, id: parameters.get("id") ?? "", after: parameters.get("after") },
    { keepPrevious: true },
  );
  return (
    <RecordStatus query={query} pick={(data) => data.database?.source}>
      {({ title, processes, ...facts }) => {
        const name = title || facts.citation || facts.id;
        const address = safeUrl(facts.url);
        const url = address ? (
          <a href={address} rel="noreferrer">
            {facts.url}
          </a>
        ) : (
          facts.url
        );
        return (
          <>
            <PageHeader
              database={database}
              kind="Source"
              name={name}
              actions={
                <RecordActions database={database} name={name} kind="SOURCE" id={facts.id} />
              }
            />
            <section className="card" aria-label="About this source">
              <FieldList type="Source" of={facts} labels={{ url: "Address" }} shown={{ url }} />
            </section>
            <ProcessList title="Processes that cite it" list={processes} />
            <VersionsIfAllowed database={database} kind="SOURCE" id={facts.id} />
          </>
        );
      }}
    </RecordStatus>
  );
}
