import { useState } from "react";
import type { Facet, SearchFacetsQuery } from "../generated/graphql";
import { formatCount } from "../lib/format";
import { Button, LinkButton } from "../ui/buttons";
import { type Branch, FACETS, hierarchy, valueName } from "./facets";

type FacetCounts = NonNullable<SearchFacetsQuery["database"]>["search"]["facets"][number];
type Value = Branch<FacetCounts["values"][number]>;

interface Choice {
  facet: Facet;
  chosen: readonly string[];
  toggle: (facet: Facet, key: string) => void;
}

const FEW = 5;

export function FacetGroup({ counts, ...choice }: Choice & { counts: FacetCounts }) {
  const roots = hierarchy(counts.values);
  if (roots.length === 0) return null;
  return (
    <fieldset className="facet">
      <legend>{FACETS[choice.facet]}</legend>
      <FacetValues of={FACETS[choice.facet]} values={roots} others={counts.others} {...choice} />
    </fieldset>
  );
}

function FacetValues(props: Choice & { of: string; values: Value[]; others?: number }) {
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

function holds(value: Value, chosen: readonly string[]): boolean {
  return chosen.includes(value.key) || value.children.some((child) => holds(child, chosen));
}

function FacetValue({ value, ...choice }: Choice & { value: Value }) {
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
