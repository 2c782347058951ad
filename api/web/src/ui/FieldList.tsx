import { isValidElement, type ReactNode } from "react";
import { graphql, useGraphql } from "../graphql/client";
import { inWords } from "../lib/format";
import { Explained } from "./Help";

const FieldMeanings = graphql(`
  query FieldMeanings { __schema { types { name fields { name description } } } }
`);

type Plain = string | number | boolean | null | undefined | readonly string[];
type Nested<Record> = {
  [Name in keyof Record]: Record[Name] extends Plain ? never : Name;
}[keyof Record];

interface Props<Record> {
  /** The GraphQL type, whose descriptions explain the fields. */
  type: string;
  of: Record;
  labels?: { [Name in keyof Record]?: string };
  /** How to show a field. Required for those that are not plain values. */
  shown?: { [Name in keyof Record]?: ReactNode } & { [Name in Nested<Record>]: ReactNode };
}

/** Lists a record's non-empty fields, in the order of the query. */
export function FieldList<Record extends object>({ type, of, labels, shown }: Props<Record>) {
  const schema = useGraphql(FieldMeanings, {}, { staleTime: Number.POSITIVE_INFINITY });
  const meanings = schema.data?.__schema.types.find(({ name }) => name === type)?.fields;
  const rows = (Object.keys(of) as (keyof Record & string)[])
    .map((name) => ({ name, content: display(shown && name in shown ? shown[name] : of[name]) }))
    .filter(({ content }) => content !== null);
  if (rows.length === 0) return null;
  return (
    <dl className="fields">
      {rows.map(({ name, content }) => {
        const label = labels?.[name] ?? inWords(name);
        const meaning = meanings?.find((field) => field.name === name)?.description;
        return (
          <div key={name}>
            <dt>{meaning ? <Explained explanation={meaning}>{label}</Explained> : label}</dt>
            <dd className="prose">{content}</dd>
          </div>
        );
      })}
    </dl>
  );
}

function display(value: unknown): ReactNode {
  if (value == null || value === "") return null;
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (Array.isArray(value)) {
    if (value.length === 0) return null;
    return value.some(isValidElement) ? value : value.join("\n");
  }
  return isValidElement(value) ? value : String(value);
}
