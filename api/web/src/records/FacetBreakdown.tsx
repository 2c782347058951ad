import { Link } from "react-router";
import type { Facet } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { formatCount } from "../lib/format";
import { searchPath } from "../routes/paths";
import { SearchFacets } from "../search/Filters";
import { type Branch, FACETS, hierarchy, valueName } from "../search/facets";
import { Status } from "../ui";

const SHOWN = 8;

interface Props {
  database: string;
  /** The processes that the page is about. */
  facet: Facet;
  value: string;
  by: readonly Facet[];
}

/** Counts a page's processes by other facets. Each count leads to those processes. */
export function FacetBreakdown({ database, facet, value, by }: Props) {
  const filters = [{ facet, values: [value] }];
  const query = useGraphql(SearchFacets, { database, text: "", filters });
  const pathTo = (other: Facet, key: string) =>
    searchPath(database, { [facet.toLowerCase()]: value, [other.toLowerCase()]: key });
  return (
    <Status query={query}>
      {(data) => (
        <div className="columns">
          {by.map((other) => {
            const counts = data.database?.search.facets.find((group) => group.facet === other);
            const values = informativeLevel(hierarchy(counts?.values ?? []));
            const title = `By ${FACETS[other].toLowerCase()}`;
            const more = values.length - SHOWN + (counts?.others ?? 0);
            return (
              values.length > 0 && (
                <section key={other} className="card stack tight" aria-label={title}>
                  <h2>{title}</h2>
                  <ul className="plain breakdown">
                    {values.slice(0, SHOWN).map(({ key, name, count }) => (
                      <li key={key}>
                        <Link to={pathTo(other, key)}>{valueName(other, name)}</Link>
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

/** Descends past a value that holds every process, unless its parts do not add up to it. */
function informativeLevel<Value extends { name: string; count: number }>(
  values: Branch<Value>[],
): Value[] {
  const [only] = values;
  if (values.length > 1 || !only?.children.length) return values;
  const parts = only.children.reduce((sum, { count }) => sum + count, 0);
  return parts === only.count
    ? informativeLevel(only.children)
    : [{ ...only, name: `All of ${only.name}` }, ...only.children];
}
