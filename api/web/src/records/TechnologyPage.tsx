import { Link, useSearchParams } from "react-router";
import { VersionsIfAllowed } from "../curation/history/Versions";
import { graphql, useGraphql } from "../graphql/client";
import { RecordStatus } from "../layout/NotFound";
import { PageHeader } from "../layout/PageHeader";
import { searchPath } from "../routes/paths";
import { FacetBreakdown } from "./FacetBreakdown";
import { ProcessList } from "./ProcessList";
import { RecordActions } from "./RecordActions";

const TechnologyDetails = graphql(`
  query TechnologyDetails($database: String!, $name: String!, $after: String) {
    database(name: $database) {
      technology(id: $name) {
        name description group developmentDate earlyAdoptionDate matureDate phaseOutDate
        processes(first: 25, after: $after) { ...ProcessPage }
      }
    }
  }
`);

export default function TechnologyPage() {
  const [parameters] = useSearchParams();
  const database = parameters.get("database") ?? "";
  const query = useGraphql(
    TechnologyDetails,
    { database, name: parameters.get("name") ?? "", after: parameters.get("after") },
    { keepPrevious: true },
  );
  return (
    <RecordStatus query={query} pick={(data) => data.database?.technology}>
      {({ name, group, description, processes, ...dates }) => (
        <>
          <PageHeader
            database={database}
            kind="Technology"
            name={name}
            actions={<RecordActions database={database} name={name} kind="TECHNOLOGY" id={name} />}
          >
            {group && <Link to={searchPath(database, { technology_group: group })}>{group}</Link>}
          </PageHeader>
          {description && <p className="prose">{description}</p>}
          <Timeline
            phases={[
              ["Development", dates.developmentDate],
              ["Early adoption", dates.earlyAdoptionDate],
              ["Mature", dates.matureDate],
              ["Phase-out", dates.phaseOutDate],
            ]}
          />
          <FacetBreakdown
            database={database}
            facet="TECHNOLOGY"
            value={name}
            by={["REGION", "YEAR"]}
          />
          <ProcessList
            title="Processes that use it"
            list={processes}
            action={<Link to={searchPath(database, { technology: name })}>Search among them</Link>}
          />
          <VersionsIfAllowed database={database} kind="TECHNOLOGY" id={name} />
        </>
      )}
    </RecordStatus>
  );
}

function Timeline({ phases }: { phases: [name: string, start: string][] }) {
  const today = new Date().toISOString();
  const begun = (start: string) => start !== "" && start <= today;
  const latest = phases.findLastIndex(([, start]) => begun(start));
  return (
    <section className="card stack" aria-labelledby="phases-title">
      <h2 id="phases-title">Life-cycle phases</h2>
      {phases.some(([, start]) => start) ? (
        <ol className="plain timeline">
          {phases.map(([name, start], place) => (
            <li key={name} data-begun={place <= latest} aria-current={place === latest && "step"}>
              <strong>{name}</strong>
              <span className="muted">
                {start ? `${begun(start) ? "From" : "Expected"} ${start}` : "No date given"}
              </span>
              {place === latest && <span className="badge accent">Latest phase begun</span>}
            </li>
          ))}
        </ol>
      ) : (
        <p className="muted">The data gives no dates for this technology.</p>
      )}
    </section>
  );
}
