import type { NamedProcessFragment, ReviewedDraftFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { formatCount } from "../../lib/format";
import { Moves } from "../../links/Moves";
import { processLabel } from "../../process/ProcessLink";
import { DataTable, Status } from "../../ui";
import { NO_REFETCH } from "./queries";

const ProviderChangesOfDraft = graphql(`
  query ProviderChangesOfDraft($database: String!, $id: String!) {
    database(name: $database) {
      draft(id: $id) {
        moves { ...ShownMoves }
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

/** Lists what publishing would change and move. It loads apart, since linking is slow. */
export function ProviderChanges({ draft }: { draft: ReviewedDraftFragment }) {
  const { database, id } = draft;
  const query = useGraphql(ProviderChangesOfDraft, { database, id }, NO_REFETCH);
  const label = (process?: NamedProcessFragment | null) => {
    if (!process) return "None";
    return processLabel(process) + (process.database === database ? "" : ` in ${process.database}`);
  };
  return (
    <Status query={query}>
      {(data) => {
        const { totalCount = 0, nodes = [] } = data.database?.draft?.linkChanges ?? {};
        return (
          <>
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
                { title: "Process", value: ({ process }) => label(process) },
                { title: "Flow", value: ({ flow }) => flow },
                { title: "Before", value: ({ before }) => label(before) },
                { title: "After", value: ({ after }) => label(after) },
              ]}
            />
            <Moves moves={data.database?.draft?.moves ?? []} isPreview />
          </>
        );
      }}
    </Status>
  );
}
