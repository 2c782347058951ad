import type { Task } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { useTitle } from "../../layout/PageHeader";
import { AccessNotice } from "../../session/AccessNotice";
import { useSession } from "../../session/session";
import { Status } from "../../ui";
import { DraftList } from "./DraftList";

const Inbox = graphql(`
  query Inbox { inbox { task draft { ...ListedDraft } } }
`);

const HEADINGS: Record<Task, string> = {
  CORRECT: "Failed the automatic checks",
  REVISE: "Changes requested",
  ACT: "Action items for you",
  REVIEW: "For you to review",
  ASSIGN: "Waiting for a reviewer",
  PUBLISH: "Ready to publish",
  FINISH: "Your unfinished drafts",
};

export default function InboxPage() {
  useTitle("Inbox");
  const { role } = useSession();
  const query = useGraphql(Inbox, {}, { staleTime: 0 });
  return (
    <div className="stack">
      <h1>Inbox</h1>
      {role === "anonymous" ? (
        <AccessNotice>Providers and validators find their drafts and reviews here.</AccessNotice>
      ) : (
        <Status query={query} isEmpty={({ inbox }) => !inbox.length} empty="Nothing waits for you.">
          {({ inbox }) =>
            [...new Set(inbox.map(({ task }) => task))].map((task) => (
              <section key={task} className="card stack tight" aria-label={HEADINGS[task]}>
                <h2>{HEADINGS[task]}</h2>
                <DraftList
                  drafts={inbox.filter((item) => item.task === task).map(({ draft }) => draft)}
                  namesDatabase
                />
              </section>
            ))
          }
        </Status>
      )}
    </div>
  );
}
