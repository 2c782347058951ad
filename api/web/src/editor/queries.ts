import { useMemo } from "react";
import type { Profile, RecordKind } from "../generated/graphql";
import { graphql, RequestError, request, useGraphql } from "../graphql/client";
import { FormSchema } from "./model/formSchema";

graphql(`
  fragment FormFieldDefinition on FormField {
    path label help type isList default choices { value label } terms { value label } refersTo
    isNeeded isIntegral isKept
  }
`);

graphql(`
  fragment WholeEntry on Entry {
    kind record key base reason draft edition related { kind record } merges copyOf
  }
`);

graphql(`
  fragment EditedDraft on Draft {
    id key state edition retires editors obstacle relinked
    entry { ...WholeEntry } beganFrom { record }
    faults { ...ShownFinding } failedChecks { ...ShownFinding }
    comments { number author text field label replyTo assignee doneBy }
  }
`);

const RecordForm = graphql(`
  query RecordForm($kind: RecordKind!, $profile: Profile!) {
    form(kind: $kind, profile: $profile) { largestAttachment fields { ...FormFieldDefinition } }
  }
`);

export const EditedDatabase = graphql(`
  query EditedDatabase($database: String!) {
    database(name: $database) { name access backgrounds policy { profile } }
  }
`);

const PublishedEntry = graphql(`
  query PublishedEntry($database: String!, $kind: RecordKind!, $id: String!, $copy: Boolean!) {
    database(name: $database) { entry(kind: $kind, id: $id, copy: $copy) { ...WholeEntry } }
  }
`);

const DraftEntry = graphql(`
  query DraftEntry($database: String!, $id: String!) {
    database(name: $database) { draft(id: $id) { ...EditedDraft } }
  }
`);

export const PreviewEntry = graphql(`
  query PreviewEntry($database: String!, $entry: EntryInput!, $profile: Profile) {
    database(name: $database) {
      entryPreview(entry: $entry, profile: $profile) {
        record newFlows
        checks {
          findings { ...ShownFinding }
          balances { quantity unit inputs outputs gap relativeGap unknown }
        }
      }
    }
  }
`);

export const SaveEntry = graphql(`
  mutation SaveEntry($database: String!, $entry: EntryInput!) {
    saveEntry(database: $database, entry: $entry) {
      ...EditedDraft moves(preview: false) { ...ShownMoves }
    }
  }
`);

export const SubmitEntry = graphql(`
  mutation SubmitEntry($database: String!, $id: String!, $edition: Int!) {
    submitDraft(database: $database, id: $id, edition: $edition) { id }
  }
`);

export function required<Value>(value: Value | null | undefined): Value {
  if (!value) throw new RequestError("The server does not have it.", "NOT_FOUND");
  return value;
}

/** A `catch` handler that turns NOT_FOUND into undefined, and throws any other error. */
export function ignoreNotFound(error: unknown): undefined {
  if (!(error instanceof RequestError && error.code === "NOT_FOUND")) throw error;
}

export async function readEntry(database: string, kind: RecordKind, id: string, copy = false) {
  return required((await request(PublishedEntry, { database, kind, id, copy })).database?.entry);
}

export async function readDraft(database: string, id: string) {
  return required((await request(DraftEntry, { database, id })).database?.draft);
}

export function useFormSchema(kind: RecordKind, profile: Profile) {
  const options = { staleTime: "static", keepPrevious: true } as const;
  const query = useGraphql(RecordForm, { kind, profile }, options);
  const form = useMemo(() => query.data && new FormSchema(query.data.form), [query.data]);
  return { query, form };
}
