import { Link } from "react-router";
import { graphql, useGraphql } from "../../graphql/client";
import { counted } from "../../lib/format";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { curationPath, editPath, processPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { Empty, OptionList, Pager, Status, useCursor } from "../../ui";

const DueForReview = graphql(`
  query DueForReview($database: String!, $within: Int!, $after: String) {
    database(name: $database) {
      policy { reviewYears }
      dueForReview(withinDays: $within, after: $after) {
        totalCount pageInfo { hasNextPage endCursor }
        nodes { process { ...NamedProcess } due daysOverdue reasons }
      }
    }
  }
`);

const AHEAD = new Map([
  [0, "Now"],
  [90, "Within 90 days"],
  [365, "Within a year"],
]);

function lateness(days: number | null): string {
  if (days === null) return "Undated";
  if (days === 0) return "Due today";
  const size = Math.abs(days);
  const span =
    size < 730 ? counted(size, "day") : counted(Math.floor(size / 365.25 + 0.01), "year");
  return days > 0 ? `${span} overdue` : `In ${span}`;
}

export default function DueView({ database }: { database: string }) {
  const [requested] = useUrlState("within", 0);
  const after = useCursor();
  const change = useUrlChange();
  const mayWrite = useMayWrite(database);
  const within = AHEAD.has(requested) ? requested : 0;
  const variables = { database, within, after };
  const query = useGraphql(DueForReview, variables, { keepPrevious: true });
  const { dueForReview: list, policy } = query.data?.database ?? {};
  return (
    <section className="card stack tight" aria-labelledby="due-title">
      <div className="toolbar">
        <h2 id="due-title" className="grow">
          {list ? `${counted(list.totalCount, "dataset")} due for review` : "Due for review"}
        </h2>
        <select
          aria-label="Due by when"
          value={within}
          onChange={(event) => change({ within: event.target.value, after: null })}
        >
          <OptionList options={[...AHEAD]} />
        </select>
      </div>
      {policy && (
        <p className="muted small">
          By the <Link to={curationPath(database, "policy")}>policy</Link>, a dataset stands for{" "}
          {counted(policy.reviewYears, "year")}. It falls due sooner when its validity ends, and
          when its technology is young or enters another phase.
        </p>
      )}
      <Status query={query}>
        {() =>
          list?.nodes.length ? (
            <>
              <ul className="plain due">
                {list.nodes.map(({ process, due, daysOverdue, reasons }) => (
                  <li key={process.key}>
                    <div>
                      <span className={(daysOverdue ?? 0) < 0 ? "badge" : "badge warning"}>
                        {lateness(daysOverdue)}
                      </span>
                      <p className="muted small">{due}</p>
                    </div>
                    <div>
                      <Link to={processPath(database, process.key, "quality")}>{process.name}</Link>{" "}
                      {process.location && <span className="badge">{process.location}</span>}
                      <p className="muted small">{reasons.join(" ")}</p>
                    </div>
                    {mayWrite && (
                      <Link
                        to={editPath({ database, kind: "PROCESS", key: process.key })}
                        aria-label={`Update ${process.name}`}
                      >
                        Update
                      </Link>
                    )}
                  </li>
                ))}
              </ul>
              <Pager parameter="after" list={list} />
            </>
          ) : (
            <Empty>Nothing is due.</Empty>
          )
        }
      </Status>
    </section>
  );
}
