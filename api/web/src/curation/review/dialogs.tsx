import { useState } from "react";
import type { ReviewedDraftFragment } from "../../generated/graphql";
import { Dialog } from "../../ui/Dialog";
import { LongText, Options, TextField } from "../../ui/form";
import { toggleItem } from "../../ui/rows";
import { useChange } from "../../ui/useChange";
import {
  ApproveDraft,
  AssignReviewers,
  PublishDrafts,
  RequestChanges,
  WithdrawDraft,
} from "./mutations";

export interface Asking {
  draft: ReviewedDraftFragment;
  onClose: () => void;
}

export function Assigning({ draft, onClose }: Asking) {
  const { database, id, possibleReviewers } = draft;
  const [reviewers, setReviewers] = useState(
    draft.reviewers.filter((name) => possibleReviewers.includes(name)),
  );
  const write = useChange(AssignReviewers, onClose);

  return (
    <Dialog
      title="Assign reviewers"
      action="Assign"
      write={write}
      onConfirm={() => write.mutate({ database, id, reviewers })}
      onClose={onClose}
    >
      <Options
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

export function Returning({ draft: { database, id }, onClose }: Asking) {
  const [text, setText] = useState("");
  const write = useChange(RequestChanges, onClose);
  return (
    <Dialog
      title="Request changes"
      action="Return to the provider"
      write={write}
      onConfirm={() => write.mutate({ database, id, text })}
      onClose={onClose}
    >
      <LongText label="What is to be changed" value={text} onChange={setText} />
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

export function Approving({ draft: { database, id, edition }, onClose }: Asking) {
  const [texts, setTexts] = useState<Record<string, string>>({});
  const write = useChange(ApproveDraft, onClose);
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
      write={write}
      onConfirm={() => write.mutate({ database, id, edition, verification })}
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
      <LongText label="Tests made" {...field("procedure")} />
      <LongText label="Outcome" {...field("result")} />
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

export function Overriding({ draft: { database, id }, onClose }: Asking) {
  const write = useChange(PublishDrafts, onClose);
  return (
    <Dialog
      title="Publish without review?"
      action="Publish"
      write={write}
      onConfirm={() => write.mutate({ database, ids: [id], unreviewed: true })}
      onClose={onClose}
    >
      <p>It counts in results at once, and its record says that no one approved it.</p>
    </Dialog>
  );
}

export function Withdrawing({ draft: { database, id }, onClose }: Asking) {
  const write = useChange(WithdrawDraft, onClose);
  return (
    <Dialog
      title="Withdraw this draft?"
      action="Withdraw"
      write={write}
      onConfirm={() => write.mutate({ database, id })}
      onClose={onClose}
    >
      <p>It can still be read, but no longer changed or published.</p>
    </Dialog>
  );
}
