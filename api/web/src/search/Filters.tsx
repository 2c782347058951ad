import { keepPreviousData } from "@tanstack/react-query";
import { useState } from "react";
import { graphql } from "../generated";
import type { Facet, FacetFilter } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { useUrlChange } from "../lib/urlState";
import { Button } from "../ui/buttons";
import { Status } from "../ui/Status";
import { FacetGroup } from "./FacetGroup";
import { FACETS, facetNames, toggleFacetValue, valueName } from "./facets";

export const SearchFacets = graphql(`
  query SearchFacets($database: String!, $text: String!, $filters: [FacetFilter!]!) {
    database(name: $database) {
      search(text: $text, filters: $filters) {
        facets(first: 200) { facet others values { key name parent count } }
      }
    }
  }
`);

interface SearchVariables {
  database: string;
  text: string;
  filters: FacetFilter[];
}

function useFacets(variables: SearchVariables) {
  const query = useGraphql(SearchFacets, variables, { placeholderData: keepPreviousData });
  const change = useUrlChange();
  const chosen = (facet: Facet) => variables.filters.find((f) => f.facet === facet)?.values ?? [];
  const toggle = (facet: Facet, key: string) => {
    change({
      [facet.toLowerCase()]: toggleFacetValue(chosen(facet), key, counts(facet)?.values ?? []),
      after: null,
    });
  };
  const counts = (facet: Facet) =>
    query.data?.database?.search.facets.find((f) => f.facet === facet);
  return { query, chosen, toggle, counts };
}

export function Filters({ variables }: { variables: SearchVariables }) {
  const { query, chosen, toggle, counts } = useFacets(variables);
  const [wide] = useState(() => window.matchMedia("(width >= 52rem)").matches);
  return (
    <details className="facets" open={wide}>
      <summary>Filters</summary>
      <Status query={query}>
        {() =>
          facetNames.map((facet) => {
            const facetCounts = counts(facet);
            const choice = { facet, chosen: chosen(facet), toggle };
            return facetCounts && <FacetGroup key={facet} counts={facetCounts} {...choice} />;
          })
        }
      </Status>
    </details>
  );
}

export function ChosenFilters({ variables }: { variables: SearchVariables }) {
  const { toggle, counts } = useFacets(variables);
  if (variables.filters.length === 0) return null;
  return (
    <div className="toolbar chips">
      {variables.filters.flatMap(({ facet, values }) =>
        values.map((key) => {
          const name = counts(facet)?.values.find((value) => value.key === key)?.name ?? key;
          return (
            <Button key={`${facet} ${key}`} onClick={() => toggle(facet, key)}>
              <span className="visually-hidden">Remove </span>
              {FACETS[facet]}: {valueName(facet, name)} <span aria-hidden="true">×</span>
            </Button>
          );
        }),
      )}
    </div>
  );
}
