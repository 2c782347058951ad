import { Link } from "react-router";
import { graphql, useGraphql } from "../../graphql/client";
import { counted, formatPeriod, joined } from "../../lib/format";
import { processPath } from "../../routes/paths";
import { Help, Pager, Status, useCursor } from "../../ui";
import { AverageForm } from "./AverageForm";
import { RefreshAverageButton } from "./RefreshAverageButton";

const DatabaseAverages = graphql(`
  query DatabaseAverages($database: String!, $after: String) {
    database(name: $database) {
      backgrounds
      averages(first: 200, after: $after) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes {
          key name location staleBecause
          description { time { start end } technology { contents { members } } }
        }
      }
    }
  }
`);

export default function AveragesView({ database }: { database: string }) {
  const after = useCursor();
  const query = useGraphql(DatabaseAverages, { database, after });
  const { averages: list, backgrounds = [] } = query.data?.database ?? {};
  return (
    <Status query={query}>
      {() => (
        <>
          {!!list?.totalCount && (
            <section className="card stack tight" aria-labelledby="averages-title">
              <h2 id="averages-title">
                <Help term="average">Averages</Help>
              </h2>
              <ul className="plain averaged">
                {list.nodes.map(({ key, name, location, staleBecause, description }) => (
                  <li key={key} className="toolbar">
                    <div className="grow">
                      <Link to={processPath(database, key, "contents")}>{name}</Link>{" "}
                      {staleBecause && <span className="badge error">Stale</span>}
                      <p className="muted small">
                        {joined([
                          counted(description.technology.contents?.members.length ?? 0, "member"),
                          location,
                          formatPeriod(description.time),
                          staleBecause,
                        ])}
                      </p>
                    </div>
                    {staleBecause && <RefreshAverageButton database={database} process={key} />}
                  </li>
                ))}
              </ul>
              <Pager parameter="after" list={list} />
            </section>
          )}
          <AverageForm database={database} backgrounds={backgrounds} others={list?.nodes ?? []} />
        </>
      )}
    </Status>
  );
}
