import type { NamedProcessFragment, ReviewedDraftFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { formatCount } from "../../lib/format";
import { processLabel } from "../../process/ProcessLink";
import { DataTable, Status } from "../../ui";
import { NO_REFETCH } from "./queries";

const ProviderChangesOfDraft = graphql(`
  query ProviderChangesOfDraft($database: String!, $id: String!) {
    database(name: $database) {
      draft(id: $id) {
        linkChanges(first: 1000) {
          totalCount
          nodes {
            flow
            process { ...NamedProcess }
            before { ...NamedProcess }
            after { ...NamedProcess }
          }
        }
      }
    }
  }
`);

const providerLabel = (provider?: NamedProcessFragment | null) =>
  provider ? processLabel(provider) : "None";

/** Lists the links that publishing would change. It loads apart, since linking is slow. */
export function ProviderChanges({ draft }: { draft: ReviewedDraftFragment }) {
  const { database, id } = draft;
  const query = useGraphql(ProviderChangesOfDraft, { database, id }, NO_REFETCH);
  return (
    <Status query={query}>
      {(data) => {
        const { totalCount = 0, nodes = [] } = data.database?.draft?.linkChanges ?? {};
        return (
          <DataTable
            id="providers"
            title="Providers that publishing would change"
            note={
              totalCount > nodes.length &&
              `The first ${formatCount(nodes.length)} of ${formatCount(totalCount)}.`
            }
            rows={nodes}
            empty="Every exchange keeps its provider."
            columns={[
              { title: "Process", value: ({ process }) => processLabel(process) },
              { title: "Flow", value: ({ flow }) => flow },
              { title: "Before", value: ({ before }) => providerLabel(before) },
              { title: "After", value: ({ after }) => providerLabel(after) },
            ]}
          />
        );
      }}
    </Status>
  );
}
