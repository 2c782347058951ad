import { Link, useParams } from "react-router";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { curationPath, editPath } from "../routes/paths";
import { allows } from "../session/access";
import { MembersOnlyNotice } from "../session/Closed";
import { ErrorBoundary } from "../shell/Boundary";
import { NotFound, RecordStatus } from "../shell/NotFound";
import { PageHeader } from "../shell/PageHeader";
import { scrollTabIntoView } from "../ui/centred";
import { useUrlState } from "../ui/urlState";
import { TABS } from "./tabs";

const CuratedDatabase = graphql(`
  query CuratedDatabase($database: String) { database(name: $database) { name access isCurator } }
`);

export default function CurationPage() {
  const [database] = useUrlState("database", "");
  const tabId = useParams().tab;
  const query = useGraphql(CuratedDatabase, { database: database || null });
  if (tabId && !TABS.some(({ id }) => id === tabId)) return <NotFound />;
  return (
    <RecordStatus query={query} pick={(data) => data.database}>
      {({ name, access, isCurator }) => {
        const tabs = TABS.filter(
          ({ id, forCurators }) => id === tabId || isCurator || !forCurators,
        );
        const tab = tabs.find(({ id }) => id === tabId) ?? tabs[0];
        const adding = allows(access, "WRITE") && (
          <Link className="button primary" to={editPath({ database: name, kind: "PROCESS" })}>
            New process
          </Link>
        );
        return (
          <>
            <PageHeader database={name} kind="Database" name="Curation" actions={adding} />
            {allows(access, "NUMBERS") && tab ? (
              <>
                <nav className="tabs" aria-label="Views">
                  {tabs.map(({ id, label }) => (
                    <Link
                      key={id}
                      ref={id === tab.id ? scrollTabIntoView : undefined}
                      to={curationPath(name, id)}
                      aria-current={id === tab.id && "page"}
                    >
                      {label}
                    </Link>
                  ))}
                </nav>
                <ErrorBoundary key={tab.id}>
                  <tab.View database={name} />
                </ErrorBoundary>
              </>
            ) : (
              <MembersOnlyNotice what="Checks, versions and drafts" database={name} />
            )}
          </>
        );
      }}
    </RecordStatus>
  );
}
