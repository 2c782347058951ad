import { useState } from "react";
import type { Facet, FacetFilter, SearchFacetsQuery } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { formatCount } from "../lib/format";
import { useUrlChange } from "../lib/urlState";
import { Button, LinkButton, Status } from "../ui";
import { type Branch, FACETS, facetNames, hierarchy, toggleFacetValue, valueName } from "./facets";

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
  const query = useGraphql(SearchFacets, variables, { keepPrevious: true });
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

type FacetCounts = NonNullable<SearchFacetsQuery["database"]>["search"]["facets"][number];
type FacetNode = Branch<FacetCounts["values"][number]>;

interface FacetSelection {
  facet: Facet;
  chosen: readonly string[];
  toggle: (facet: Facet, key: string) => void;
}

const FEW = 5;

function FacetGroup({ counts, ...choice }: FacetSelection & { counts: FacetCounts }) {
  const roots = hierarchy(counts.values);
  if (roots.length === 0) return null;
  return (
    <fieldset className="facet">
      <legend>{FACETS[choice.facet]}</legend>
      <FacetValues of={FACETS[choice.facet]} values={roots} others={counts.others} {...choice} />
    </fieldset>
  );
}

function FacetValues(props: FacetSelection & { of: string; values: FacetNode[]; others?: number }) {
  const { of, values, others = 0, ...choice } = props;
  const [all, setAll] = useState(false);
  const shown = values.filter((value, index) => all || index < FEW || holds(value, choice.chosen));
  return (
    <ul className="plain">
      {shown.map((value) => (
        <FacetValue key={value.key} value={value} {...choice} />
      ))}
      {values.length > FEW && (
        <li>
          <LinkButton className="small" onClick={() => setAll(!all)}>
            {all ? "Fewer" : "More"}
            <span className="visually-hidden"> of {of}</span>
          </LinkButton>
        </li>
      )}
      {(all || values.length <= FEW) && others > 0 && (
        <li className="muted small">Search to reach {formatCount(others)} rarer ones.</li>
      )}
    </ul>
  );
}

function holds(value: FacetNode, chosen: readonly string[]): boolean {
  return chosen.includes(value.key) || value.children.some((child) => holds(child, chosen));
}

function FacetValue({ value, ...choice }: FacetSelection & { value: FacetNode }) {
  const [opened, setOpened] = useState<boolean>();
  const open = opened ?? holds(value, choice.chosen);
  const name = valueName(choice.facet, value.name);
  return (
    <li>
      <div className="facet-value">
        <label title={name}>
          <input
            type="checkbox"
            checked={choice.chosen.includes(value.key)}
            onChange={() => choice.toggle(choice.facet, value.key)}
          />
          <span>{name}</span> <span className="muted figure">{formatCount(value.count)}</span>
        </label>
        {value.children.length > 0 && (
          <Button
            className="disclose"
            aria-expanded={open}
            aria-label={`Parts of ${name}`}
            onClick={() => setOpened(!open)}
          />
        )}
      </div>
      {open && value.children.length > 0 && (
        <FacetValues of={name} values={value.children} {...choice} />
      )}
    </li>
  );
}
