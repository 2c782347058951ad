import { useState } from "react";
import type { ReviewedDraftFragment } from "../../generated/graphql";
import { useGraphqlMutation } from "../../graphql/mutations";
import { useSession } from "../../session/session";
import {
  asOptions,
  Button,
  ErrorMessage,
  LinkButton,
  MutationDialog,
  Select,
  TextArea,
  Timestamp,
} from "../../ui";
import { AddComment, SettleActionItem } from "./queries";

type ReviewedDraft = ReviewedDraftFragment;
type Comment = ReviewedDraft["comments"][number];

/** What a new comment is about. */
export interface CommentTopic {
  field?: string;
  label?: string;
  replyTo?: number;
  text?: string;
}

interface Props {
  draft: ReviewedDraft;
  /** Left out once the draft is closed. */
  onTopic?: (topic: CommentTopic) => void;
}

export function Comments({ draft, onTopic }: Props) {
  const { database, id, comments } = draft;
  const { account, role } = useSession();
  const settling = useGraphqlMutation(SettleActionItem);
  const maySettle = ({ author, assignee }: Comment) =>
    role === "administrator" || [author, assignee, ...draft.reviewers].includes(account ?? "");

  const thread = (parent: number | null) => (
    <ol className="plain items">
      {comments
        .filter(({ replyTo }) => replyTo === parent)
        .map((comment) => {
          const { number, label, assignee, doneBy } = comment;
          return (
            <li key={number}>
              {label && <strong className="small">{label}</strong>}
              <p className="prose">{comment.text}</p>
              {assignee && (
                <p>
                  <span className={`badge ${doneBy ? "accent" : "warning"}`}>
                    {doneBy ? `Done, says ${doneBy}` : `Action item for ${assignee}`}
                  </span>
                </p>
              )}
              <p className="toolbar muted small">
                <span className="grow">
                  {number}. {comment.author}, <Timestamp at={comment.at} />
                </span>
                {onTopic && assignee && maySettle(comment) && (
                  <LinkButton
                    disabled={settling.isPending}
                    onClick={() => settling.mutate({ database, id, number, done: !doneBy })}
                  >
                    {doneBy ? "Open again" : "Mark as done"}
                  </LinkButton>
                )}
                {onTopic && (
                  <LinkButton onClick={() => onTopic({ replyTo: parent ?? number })}>
                    Reply
                  </LinkButton>
                )}
              </p>
              {comments.some(({ replyTo }) => replyTo === number) && thread(number)}
            </li>
          );
        })}
    </ol>
  );

  return (
    <section className="card stack tight" aria-label="Comments">
      <div className="toolbar">
        <h2 className="grow">Comments</h2>
        {onTopic && <Button onClick={() => onTopic({})}>Add a comment</Button>}
      </div>
      {settling.error && <ErrorMessage message={settling.error.message} />}
      {comments.length ? thread(null) : <p className="muted small">There is none.</p>}
    </section>
  );
}

interface DialogProps {
  draft: ReviewedDraft;
  topic: CommentTopic;
  curators: readonly string[];
  onClose: () => void;
}

export function CommentDialog({ draft: { database, id }, topic, curators, onClose }: DialogProps) {
  const { field = "", label, replyTo } = topic;
  const [text, setText] = useState(topic.text ?? "");
  const [assignee, setAssignee] = useState("");
  return (
    <MutationDialog
      title={replyTo ? `Reply to comment ${replyTo}` : (label ?? "Comment on the draft")}
      action="Add"
      document={AddComment}
      variables={{ database, id, comment: { text, field, replyTo, assignee } }}
      onClose={onClose}
    >
      <TextArea label="Comment" value={text} onChange={setText} />
      {curators.length > 0 && (
        <Select
          label="Action item for"
          value={assignee}
          options={[["", "No one: it is only a remark"], ...asOptions(curators)]}
          onChange={setAssignee}
        />
      )}
    </MutationDialog>
  );
}
