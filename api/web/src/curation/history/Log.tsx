import { Link } from "react-router";
import { graphql } from "../../generated";
import { useGraphql } from "../../graphql/client";
import { draftPath, historyPath } from "../../routes/paths";
import { formatCount } from "../../ui/numbers";
import { Pager } from "../../ui/Pager";
import { Status } from "../../ui/Status";
import { useUrlState } from "../../ui/urlState";
import { Byline } from "./steps";

const DatabaseLog = graphql(`
  query DatabaseLog($database: String!, $after: String) {
    database(name: $database) {
      log(first: 25, after: $after) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { number at author reason added changed retired drafts }
      }
    }
  }
`);

export function RevisionLog({ database }: { database: string }) {
  const [after] = useUrlState("log", "");
  const query = useGraphql(DatabaseLog, { database, after: after || null });
  const list = query.data?.database?.log;
  return (
    <section className="card stack tight" aria-labelledby="log-title">
      <h2 id="log-title">Log</h2>
      <Status query={query}>
        {() => (
          <ol className="plain items">
            {list?.nodes.map(
              ({ number, at, author, reason, drafts: [draft, other], ...counts }) => {
                const touched = Object.entries(counts)
                  .filter(([, count]) => count > 0)
                  .map(([change, count]) => `${formatCount(count)} ${change}`);
                return (
                  <li key={number}>
                    <p className="toolbar">
                      <strong className="grow">Revision {number}</strong>
                      {touched.length > 0 && (
                        <Link className="small" to={historyPath(database, { revision: number })}>
                          {touched.join(", ")}
                        </Link>
                      )}
                    </p>
                    {reason && <p className="prose">{reason}</p>}
                    <Byline at={at} author={author}>
                      {draft && !other && <Link to={draftPath(database, draft)}>Its draft</Link>}
                    </Byline>
                  </li>
                );
              },
            )}
          </ol>
        )}
      </Status>
      {list && <Pager parameter="log" list={list} />}
    </section>
  );
}
