import { Link, useParams } from "react-router";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { curationPath, editPath } from "../routes/paths";
import { allows } from "../session/access";
import { ForMembers } from "../session/Closed";
import { Boundary } from "../shell/Boundary";
import { Found, NotFound } from "../shell/NotFound";
import { PageHeader } from "../shell/PageHeader";
import { centred } from "../ui/centred";
import { useUrlState } from "../ui/urlState";
import { TABS } from "./tabs";

const CuratedDatabase = graphql(`
  query CuratedDatabase($database: String) { database(name: $database) { name access isCurator } }
`);

export default function CurationPage() {
  const [database] = useUrlState("database", "");
  const asked = useParams().tab;
  const query = useGraphql(CuratedDatabase, { database: database || null });
  if (asked && !TABS.some(({ id }) => id === asked)) return <NotFound />;
  return (
    <Found query={query} pick={(data) => data.database}>
      {({ name, access, isCurator }) => {
        const tabs = TABS.filter(
          ({ id, forCurators }) => id === asked || isCurator || !forCurators,
        );
        const tab = tabs.find(({ id }) => id === asked) ?? tabs[0];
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
                      ref={id === tab.id ? centred : undefined}
                      to={curationPath(name, id)}
                      aria-current={id === tab.id && "page"}
                    >
                      {label}
                    </Link>
                  ))}
                </nav>
                <Boundary key={tab.id}>
                  <tab.View database={name} />
                </Boundary>
              </>
            ) : (
              <ForMembers what="Checks, versions and drafts" database={name} />
            )}
          </>
        );
      }}
    </Found>
  );
}
