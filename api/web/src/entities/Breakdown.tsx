import { Link } from "react-router";
import type { Facet } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { searchPath } from "../routes/paths";
import { SearchFacets } from "../search/Filters";
import { FACETS, hierarchy } from "../search/facets";
import { formatCount, Status } from "../ui";

const SHOWN = 8;

interface Props {
  database: string;
  /** The processes that the page is about. */
  facet: Facet;
  value: string;
  by: readonly Facet[];
}

/** Counts a page's processes by other facets. Each count leads to those processes. */
export function Breakdown({ database, facet, value, by }: Props) {
  const filters = [{ facet, values: [value] }];
  const query = useGraphql(SearchFacets, { database, text: "", filters });
  const pathTo = (other: Facet, key: string) =>
    searchPath(database, { [facet.toLowerCase()]: value, [other.toLowerCase()]: key });
  return (
    <Status query={query}>
      {(data) => (
        <div className="columns">
          {by.map((other) => {
            const counts = data.database?.search.facets.find((own) => own.facet === other);
            let values = hierarchy(counts?.values ?? []);
            // A continent or a country that has them all says less than its parts.
            while (values.length === 1 && values[0] && isSplit(values[0])) {
              values = values[0].children;
            }
            const title = `By ${FACETS[other].toLowerCase()}`;
            const more = values.length - SHOWN + (counts?.others ?? 0);
            return (
              values.length > 0 && (
                <section key={other} className="card stack tight" aria-label={title}>
                  <h2>{title}</h2>
                  <ul className="plain breakdown">
                    {values.slice(0, SHOWN).map(({ key, name, count }) => (
                      <li key={key}>
                        <Link to={pathTo(other, key)}>{name}</Link>
                        <span className="muted figure">{formatCount(count)}</span>
                      </li>
                    ))}
                  </ul>
                  {more > 0 && <p className="muted small">and {formatCount(more)} more</p>}
                </section>
              )
            );
          })}
        </div>
      )}
    </Status>
  );
}

function isSplit({ count, children }: { count: number; children: { count: number }[] }) {
  return children.reduce((sum, child) => sum + child.count, 0) === count;
}
