import { useState } from "react";
import type { ReviewedDraftFragment } from "../../generated/graphql";
import { toggleItem } from "../../lib/lists";
import { MutationDialog, OptionGroup, TextArea, TextField } from "../../ui";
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

  return (
    <MutationDialog
      title="Assign reviewers"
      action="Assign"
      document={AssignReviewers}
      variables={{ database, id, reviewers }}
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
    </MutationDialog>
  );
}

export function RequestChangesDialog({ draft: { database, id }, onClose }: DraftDialogProps) {
  const [text, setText] = useState("");
  return (
    <MutationDialog
      title="Request changes"
      action="Return to the provider"
      document={RequestChanges}
      variables={{ database, id, text }}
      onClose={onClose}
    >
      <TextArea label="What is to be changed" value={text} onChange={setText} />
    </MutationDialog>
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
    <MutationDialog
      title={`Approve edition ${edition}`}
      action="Approve"
      document={ApproveDraft}
      variables={{ database, id, edition, verification }}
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
    </MutationDialog>
  );
}

export function PublishUnreviewedDialog({ draft: { database, id }, onClose }: DraftDialogProps) {
  return (
    <MutationDialog
      title="Publish without review?"
      action="Publish"
      document={PublishDrafts}
      variables={{ database, ids: [id], unreviewed: true }}
      onClose={onClose}
    >
      <p>It counts in results at once, and its record says that no one approved it.</p>
    </MutationDialog>
  );
}

export function WithdrawDialog({ draft: { database, id }, onClose }: DraftDialogProps) {
  return (
    <MutationDialog
      title="Withdraw this draft?"
      action="Withdraw"
      document={WithdrawDraft}
      variables={{ database, id }}
      onClose={onClose}
    >
      <p>It can still be read, but no longer changed or published.</p>
    </MutationDialog>
  );
}
