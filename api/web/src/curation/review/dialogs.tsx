import { useState } from "react";
import type { ReviewedDraftFragment } from "../../generated/graphql";
import { useGraphqlMutation } from "../../graphql/mutations";
import { toggleItem } from "../../lib/lists";
import { Dialog } from "../../ui/Dialog";
import { OptionGroup, TextArea, TextField } from "../../ui/form";
import {
  ApproveDraft,
  AssignReviewers,
  PublishDrafts,
  RequestChanges,
  WithdrawDraft,
} from "./queries";

export interface DraftDialogProps {
  draft: ReviewedDraftFragment;
  onClose: () => void;
}

export function AssignReviewersDialog({ draft, onClose }: DraftDialogProps) {
  const { database, id, possibleReviewers } = draft;
  const [reviewers, setReviewers] = useState(
    draft.reviewers.filter((name) => possibleReviewers.includes(name)),
  );
  const mutation = useGraphqlMutation(AssignReviewers, onClose);

  return (
    <Dialog
      title="Assign reviewers"
      action="Assign"
      mutation={mutation}
      onConfirm={() => mutation.mutate({ database, id, reviewers })}
      onClose={onClose}
    >
      <OptionGroup
        legend="Reviewers"
        type="checkbox"
        options={possibleReviewers.map((name) => ({ value: name, label: name, meaning: "" }))}
        chosen={reviewers}
        onPick={(name) => setReviewers(toggleItem(reviewers, name))}
      />
      <p className="muted small">
        These are the database's validators and the administrators, but for those who edited the
        draft. The approval of any one of them is enough.
      </p>
    </Dialog>
  );
}

export function RequestChangesDialog({ draft: { database, id }, onClose }: DraftDialogProps) {
  const [text, setText] = useState("");
  const mutation = useGraphqlMutation(RequestChanges, onClose);
  return (
    <Dialog
      title="Request changes"
      action="Return to the provider"
      mutation={mutation}
      onConfirm={() => mutation.mutate({ database, id, text })}
      onClose={onClose}
    >
      <TextArea label="What is to be changed" value={text} onChange={setText} />
    </Dialog>
  );
}

const SHARES = {
  referencesChecked: "References checked (%)",
  recalculated: "Recalculated (%)",
  comparedWithPublished: "Compared with published data (%)",
};
const CONTACT = {
  name: "Your full name",
  credentials: "Credentials, such as LCACP",
  email: "Email",
  telephone: "Telephone",
  address: "Address",
};

export function ApproveDialog({ draft: { database, id, edition }, onClose }: DraftDialogProps) {
  const [texts, setTexts] = useState<Record<string, string>>({});
  const mutation = useGraphqlMutation(ApproveDraft, onClose);
  const field = (name: string) => ({
    value: texts[name] ?? "",
    onChange: (text: string) => setTexts({ ...texts, [name]: text }),
  });
  const verification = {
    ...texts,
    referencesChecked: Number(texts.referencesChecked),
    recalculated: Number(texts.recalculated),
    comparedWithPublished: Number(texts.comparedWithPublished),
    credentials: texts.credentials?.split(",").flatMap((text) => text.trim() || []) ?? [],
  };
  return (
    <Dialog
      title={`Approve edition ${edition}`}
      action="Approve"
      mutation={mutation}
      onConfirm={() => mutation.mutate({ database, id, edition, verification })}
      onClose={onClose}
    >
      <p className="muted small">Give the share of its flows that you checked in each way.</p>
      <div className="form-line">
        {Object.entries(SHARES).map(([name, label]) => (
          <TextField
            key={name}
            label={label}
            type="number"
            required
            min={0}
            max={100}
            step="any"
            {...field(name)}
          />
        ))}
      </div>
      <TextArea label="Tests made" {...field("procedure")} />
      <TextArea label="Outcome" {...field("result")} />
      <div className="form-line">
        {Object.entries(CONTACT).map(([name, label]) => (
          <TextField key={name} label={label} {...field(name)} />
        ))}
      </div>
      <p className="muted small">
        This record becomes part of a process's documentation, with your contact details.
      </p>
    </Dialog>
  );
}

export function PublishUnreviewedDialog({ draft: { database, id }, onClose }: DraftDialogProps) {
  const mutation = useGraphqlMutation(PublishDrafts, onClose);
  return (
    <Dialog
      title="Publish without review?"
      action="Publish"
      mutation={mutation}
      onConfirm={() => mutation.mutate({ database, ids: [id], unreviewed: true })}
      onClose={onClose}
    >
      <p>It counts in results at once, and its record says that no one approved it.</p>
    </Dialog>
  );
}

export function WithdrawDialog({ draft: { database, id }, onClose }: DraftDialogProps) {
  const mutation = useGraphqlMutation(WithdrawDraft, onClose);
  return (
    <Dialog
      title="Withdraw this draft?"
      action="Withdraw"
      mutation={mutation}
      onConfirm={() => mutation.mutate({ database, id })}
      onClose={onClose}
    >
      <p>It can still be read, but no longer changed or published.</p>
    </Dialog>
  );
}
