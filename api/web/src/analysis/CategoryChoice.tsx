import { useSearchParams } from "react-router";
import { Choice } from "../charts/controls";
import { graphql } from "../generated";
import { useGraphql } from "../graphql/client";
import { readMeasure } from "../process/demand";
import { useUrlChange } from "../ui";
import type { Measure } from "./subject";

const ChoosableCategories = graphql(`
  query ChoosableCategories($database: String!) {
    database(name: $database) { indicators { method category } }
  }
`);

interface Props {
  database: string;
  /** What the server valued by, which names the default. */
  used?: Measure;
  /** The key of an elementary flow to offer as well. */
  flow?: string;
}

/** Sets the measure in the address. */
export function CategoryChoice({ database, used, flow }: Props) {
  const { data } = useGraphql(ChoosableCategories, { database });
  const asked = readMeasure(useSearchParams()[0]);
  const change = useUrlChange();
  const choices = (data?.database?.indicators ?? []).map(({ method, category }) => ({
    name: `${category}, ${method}`,
    changes: { category, method, flow: null as string | null },
  }));
  const own = { name: "This flow's own amount", changes: { category: null, method: null, flow } };
  const all = flow ? [{ ...own, changes: { ...own.changes, flow } }, ...choices] : choices;
  const named = [used?.name ?? asked?.category, used?.method ?? asked?.method].filter(Boolean);
  return (
    <Choice
      label="Measure"
      value={flow && asked?.flow === flow ? own.name : named.join(", ") || "Default"}
      options={all.map(({ name }) => name)}
      onChange={(chosen) => change(all.find(({ name }) => name === chosen)?.changes ?? {})}
    />
  );
}
