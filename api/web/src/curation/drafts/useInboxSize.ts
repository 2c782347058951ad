import { graphql, useGraphql } from "../../graphql/client";
import { useSession } from "../../session/session";

const InboxSize = graphql(`
  query InboxSize { inbox { task } }
`);

/** Counts the drafts that wait for the viewer. Undefined for those who have no inbox. */
export function useInboxSize(): number | undefined {
  const { role, isSingleUser } = useSession();
  const enabled = role !== "anonymous" && role !== "member";
  const size = useGraphql(InboxSize, {}, { enabled, refetchInterval: 60_000 }).data?.inbox.length;
  return !enabled || (isSingleUser && !size) ? undefined : (size ?? 0);
}
