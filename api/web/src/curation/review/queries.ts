import { graphql } from "../../graphql/client";

/** Query options that stop refetching, so that a reviewer approves the edition on screen. */
export const NO_REFETCH = { gcTime: 0, refetchOnWindowFocus: false, refetchOnReconnect: false };

export const SubmitForReview = graphql(`
  mutation SubmitForReview($database: String!, $id: String!, $edition: Int!) {
    submitDraft(database: $database, id: $id, edition: $edition) { state }
  }
`);

export const AssignReviewers = graphql(`
  mutation AssignReviewers($database: String!, $id: String!, $reviewers: [String!]!) {
    assignReviewers(database: $database, id: $id, reviewers: $reviewers) { state }
  }
`);

export const AddComment = graphql(`
  mutation AddComment($database: String!, $id: String!, $comment: NewCommentInput!) {
    addComment(database: $database, id: $id, comment: $comment) { state }
  }
`);

export const SettleActionItem = graphql(`
  mutation SettleActionItem($database: String!, $id: String!, $number: Int!, $done: Boolean!) {
    settleActionItem(database: $database, id: $id, number: $number, done: $done) { state }
  }
`);

export const RequestChanges = graphql(`
  mutation RequestChanges($database: String!, $id: String!, $text: String!) {
    requestChanges(database: $database, id: $id, text: $text) { state }
  }
`);

export const ApproveDraft = graphql(`
  mutation ApproveDraft($database: String!, $id: String!, $edition: Int!, $verification: VerificationInput!) {
    approveDraft(database: $database, id: $id, edition: $edition, verification: $verification) { state }
  }
`);

export const PublishDrafts = graphql(`
  mutation PublishDrafts($database: String!, $ids: [String!]!, $unreviewed: Boolean! = false) {
    publishDrafts(database: $database, ids: $ids, unreviewed: $unreviewed) { state }
  }
`);

export const WithdrawDraft = graphql(`
  mutation WithdrawDraft($database: String!, $id: String!) {
    withdrawDraft(database: $database, id: $id) { state }
  }
`);
