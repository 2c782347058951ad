import { keepPreviousData } from "@tanstack/react-query";
import { useState } from "react";
import { graphql } from "../generated";
import type { Facet, FacetFilter } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { Status } from "../ui/Status";
import { useUrlChange } from "../ui/urlState";
import { FacetGroup } from "./FacetGroup";
import { FACETS, facetNames, toggled, valueName } from "./facets";

export const SearchFacets = graphql(`
  query SearchFacets($database: String!, $text: String!, $filters: [FacetFilter!]!) {
    database(name: $database) {
      search(text: $text, filters: $filters) {
        facets(first: 200) { facet others values { key name parent count } }
      }
    }
  }
`);

interface Question {
  database: string;
  text: string;
  filters: FacetFilter[];
}

function useFacets(question: Question) {
  const query = useGraphql(SearchFacets, question, { placeholderData: keepPreviousData });
  const change = useUrlChange();
  const chosen = (facet: Facet) => question.filters.find((f) => f.facet === facet)?.values ?? [];
  const toggle = (facet: Facet, key: string) => {
    change({
      [facet.toLowerCase()]: toggled(chosen(facet), key, counts(facet)?.values ?? []),
      after: null,
    });
  };
  const counts = (facet: Facet) =>
    query.data?.database?.search.facets.find((f) => f.facet === facet);
  return { query, chosen, toggle, counts };
}

export function Filters({ question }: { question: Question }) {
  const { query, chosen, toggle, counts } = useFacets(question);
  const [wide] = useState(() => window.matchMedia("(width >= 52rem)").matches);
  return (
    <details className="facets" open={wide}>
      <summary>Filters</summary>
      <Status query={query}>
        {() =>
          facetNames.map((facet) => {
            const found = counts(facet);
            const choice = { facet, chosen: chosen(facet), toggle };
            return found && <FacetGroup key={facet} counts={found} {...choice} />;
          })
        }
      </Status>
    </details>
  );
}

export function ChosenFilters({ question }: { question: Question }) {
  const { toggle, counts } = useFacets(question);
  if (question.filters.length === 0) return null;
  return (
    <div className="toolbar chips">
      {question.filters.flatMap(({ facet, values }) =>
        values.map((key) => {
          const name = counts(facet)?.values.find((value) => value.key === key)?.name ?? key;
          return (
            <button key={`${facet} ${key}`} type="button" onClick={() => toggle(facet, key)}>
              <span className="visually-hidden">Remove </span>
              {FACETS[facet]}: {valueName(facet, name)} <span aria-hidden="true">×</span>
            </button>
          );
        }),
      )}
    </div>
  );
}
