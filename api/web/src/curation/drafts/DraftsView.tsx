import type { DraftState } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { useGraphqlMutation } from "../../graphql/mutations";
import { counted, inWords } from "../../lib/format";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { useMayWrite } from "../../session/access";
import { useSession } from "../../session/session";
import { Button, Empty, ErrorMessage, Pager, Select, Status, useCursor } from "../../ui";
import { PublishDrafts } from "../review/queries";
import { DraftList } from "./DraftList";

const DatabaseDrafts = graphql(`
  query DatabaseDrafts($database: String!, $states: [DraftState!], $after: String) {
    database(name: $database) {
      drafts(states: $states, after: $after) {
        totalCount pageInfo { hasNextPage endCursor } nodes { ...ListedDraft }
      }
    }
  }
`);

const STATES: readonly DraftState[] = [
  "DRAFT",
  "SUBMITTED",
  "IN_REVIEW",
  "CHANGES_REQUESTED",
  "APPROVED",
  "PUBLISHED",
  "WITHDRAWN",
];

export default function DraftsView({ database }: { database: string }) {
  const [stateParameter] = useUrlState("state", "");
  const after = useCursor();
  const change = useUrlChange();
  const state = STATES.find((option) => option === stateParameter);
  const query = useGraphql(DatabaseDrafts, {
    database,
    states: state && [state],
    after,
  });
  const { isSingleUser } = useSession();
  const mayWrite = useMayWrite(database);
  const publishing = useGraphqlMutation(PublishDrafts);
  const list = query.data?.database?.drafts;
  const ready = (list?.nodes ?? [])
    .filter(
      ({ kind, state }) =>
        kind === "PROCESS" && state === (isSingleUser ? "SUBMITTED" : "APPROVED"),
    )
    .map(({ id }) => id);
  return (
    <section className="card stack" aria-label="Drafts">
      <div className="toolbar">
        <Select
          label="State"
          value={state ?? ""}
          options={[
            ["", "All that are open"],
            ...STATES.map((option) => [option, inWords(option)] as const),
          ]}
          onChange={(option) => change({ state: option || null, after: null })}
        />
        <span className="grow" />
        {mayWrite && ready.length > 1 && (
          <Button
            disabled={publishing.isPending}
            onClick={() => publishing.mutate({ database, ids: ready })}
          >
            Publish {counted(ready.length, isSingleUser ? "submitted draft" : "approved draft")}
          </Button>
        )}
      </div>
      {publishing.error && <ErrorMessage message={publishing.error.message} />}
      <Status query={query}>
        {() =>
          list?.nodes.length ? (
            <>
              <DraftList drafts={list.nodes} />
              <Pager parameter="after" list={list} />
            </>
          ) : (
            <Empty>
              There is none.{" "}
              {isSingleUser
                ? "With no accounts, what you save is published at once."
                : "What a provider saves in the editor waits here until it is published."}
            </Empty>
          )
        }
      </Status>
    </section>
  );
}
