import { Link } from "react-router";
import { graphql, useGraphql } from "../../graphql/client";
import { formatCount } from "../../lib/format";
import { useUrlState } from "../../lib/urlState";
import { useRecordKind, VERSIONED_KINDS } from "../../records/kinds";
import { curationPath, draftPath, historyPath } from "../../routes/paths";
import { Pager, Status, useCursor } from "../../ui";
import { Byline } from "./Changes";
import { RetiredRecordList, RevisionRecords } from "./recordLists";
import { Versions } from "./Versions";

export default function HistoryView({ database }: { database: string }) {
  const [record] = useUrlState("record", "");
  const kind = useRecordKind(VERSIONED_KINDS);
  const [revision] = useUrlState("revision", 0);

  if (!record && !revision) {
    return (
      <div className="columns">
        <RevisionLog database={database} />
        <RetiredRecordList database={database} kind={kind} />
      </div>
    );
  }
  return (
    <>
      <p>
        <Link to={curationPath(database, "history")}>Back to the log</Link>
      </p>
      {record ? (
        <Versions database={database} kind={kind} id={record} isNamed />
      ) : (
        <RevisionRecords database={database} revision={revision} />
      )}
    </>
  );
}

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

function RevisionLog({ database }: { database: string }) {
  const after = useCursor("log");
  const query = useGraphql(DatabaseLog, { database, after });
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
