import { Link, useSearchParams } from "react-router";
import { graphql, useGraphql } from "../graphql/client";
import { RecordStatus } from "../layout/NotFound";
import { PageHeader } from "../layout/PageHeader";
import { regionPath, searchPath } from "../routes/paths";
import { FacetBreakdown } from "./FacetBreakdown";
import { ProcessList } from "./ProcessList";

const RegionDetails = graphql(`
  query RegionDetails($database: String!, $code: String!, $after: String) {
    database(name: $database) {
      location(id: $code) {
        code name parent
        processes(first: 25, after: $after) { ...ProcessPage }
      }
      locations(first: 1000) { nodes { code name parent } }
    }
  }
`);

export default function RegionPage() {
  const [parameters] = useSearchParams();
  const database = parameters.get("database") ?? "";
  const query = useGraphql(
    RegionDetails,
    { database, code: parameters.get("code") ?? "", after: parameters.get("after") },
    { keepPrevious: true },
  );
  const places = query.data?.database?.locations.nodes ?? [];
  return (
    <RecordStatus query={query} pick={(data) => data.database?.location}>
      {({ code, name, parent, processes }) => {
        const parts = places
          .filter((place) => place.parent === code)
          .toSorted((a, b) => a.name.localeCompare(b.name));
        return (
          <>
            <PageHeader database={database} kind="Region" name={name}>
              <span>{code}</span>
              {parent && (
                <Link to={regionPath(database, parent)}>
                  Part of {places.find((place) => place.code === parent)?.name ?? parent}
                </Link>
              )}
            </PageHeader>
            {parts.length > 0 && (
              <nav className="toolbar" aria-label="Places within it">
                {parts.map((part) => (
                  <Link key={part.code} className="button" to={regionPath(database, part.code)}>
                    {part.name}
                  </Link>
                ))}
              </nav>
            )}
            {code !== "GLO" && (
              <FacetBreakdown
                database={database}
                facet="REGION"
                value={code}
                by={["SECTOR", "TECHNOLOGY"]}
              />
            )}
            <ProcessList
              title="Processes in this region"
              list={processes}
              action={
                code !== "GLO" && (
                  <Link to={searchPath(database, { region: code })}>Search among them</Link>
                )
              }
            />
          </>
        );
      }}
    </RecordStatus>
  );
}
