import { useQueries } from "@tanstack/react-query";
import { useSearchParams } from "react-router";
import type { Measure } from "../analysis/captions";
import { graphql, request } from "../graphql/client";
import { useUrlChange } from "../lib/urlState";
import { InlineSelect } from "../ui";
import { readMeasure } from "./demand";

const ChoosableCategories = graphql(`
  query ChoosableCategories($database: String!) {
    database(name: $database) { indicators { method category } }
  }
`);

interface Category {
  method: string;
  category: string;
}

const nameOf = ({ category, method }: Category) => `${category}, ${method}`;

/** Loads the categories that the databases share. `isAll`: the first has no others. */
export function useCategories(databases: readonly string[]) {
  const queries = useQueries({
    queries: [...new Set(databases)].map((database) => ({
      queryKey: [String(ChoosableCategories), { database }],
      queryFn: () => request(ChoosableCategories, { database }),
    })),
  });
  const [first = [], ...others] = queries.map(({ data }) => data?.database?.indicators ?? []);
  const shared = first.filter((one) =>
    others.every((categories) => categories.map(nameOf).includes(nameOf(one))),
  );
  const isPending = queries.some((query) => query.isPending);
  return { shared, isAll: shared.length === first.length, isPending };
}

interface Props {
  categories: readonly Category[];
  /** The measure that the server used, which names the default. */
  used?: Measure;
  /** The key of an elementary flow to offer as well. */
  flow?: string;
}

/** A select for the measure, which it keeps in the URL. */
export function CategorySelect({ categories, used, flow }: Props) {
  const requested = readMeasure(useSearchParams()[0]);
  const change = useUrlChange();
  const flowOption = {
    name: "This flow's own amount",
    category: null,
    method: null,
    flow: flow ?? null,
  };
  const all = [
    ...(flow ? [flowOption] : []),
    ...categories.map((category) => ({ name: nameOf(category), ...category, flow: null })),
  ];
  function choose(chosen: string) {
    const { name: _name, ...measure } = all.find(({ name }) => name === chosen) ?? {};
    change({ ...measure, after: null });
  }
  const named = [used?.name ?? requested?.category, used?.method ?? requested?.method].filter(
    Boolean,
  );
  return (
    <InlineSelect
      label="Measure"
      value={flow && requested?.flow === flow ? flowOption.name : named.join(", ") || "Default"}
      options={all.map(({ name }) => name)}
      onChange={choose}
    />
  );
}
