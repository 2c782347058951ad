import { useState } from "react";
import type { ListedAccountFragment } from "../generated/graphql";
import { inWords } from "../lib/format";
import { useSession } from "../session/session";
import { Button } from "../ui";
import {
  AddAccountDialog,
  ChangeRoleDialog,
  DeleteAccountDialog,
  ResetPasswordDialog,
} from "./accountDialogs";

const ACTIONS = [
  { label: "Change role", Question: ChangeRoleDialog },
  { label: "Reset password", Question: ResetPasswordDialog },
  { label: "Delete", Question: DeleteAccountDialog },
];

export function Accounts({ accounts }: { accounts: readonly ListedAccountFragment[] }) {
  const [isAdding, setAdding] = useState(false);
  return (
    <section className="card stack" aria-labelledby="accounts-title">
      <div className="toolbar">
        <h2 id="accounts-title" className="grow">
          Accounts
        </h2>
        <Button className="primary" onClick={() => setAdding(true)}>
          Add an account
        </Button>
      </div>
      <ul className="plain rows">
        {accounts.map((account) => (
          <AccountRow key={account.name} account={account} />
        ))}
      </ul>
      {isAdding && <AddAccountDialog onClose={() => setAdding(false)} />}
    </section>
  );
}

function AccountRow({ account }: { account: ListedAccountFragment }) {
  const { name, role, createdAt } = account;
  const isViewer = useSession().account === name;
  const [action, setAction] = useState<(typeof ACTIONS)[number]>();
  return (
    <li>
      <div>
        <strong>{name}</strong> {isViewer && <span className="badge accent">You</span>}
        <p className="muted small">
          {inWords(role)} · Made {createdAt.slice(0, 10)}
        </p>
      </div>
      <div className="toolbar">
        {ACTIONS.map((option) => (
          <Button
            key={option.label}
            aria-label={`${option.label}: ${name}`}
            onClick={() => setAction(option)}
          >
            {option.label}
          </Button>
        ))}
      </div>
      {action && <action.Question account={account} onClose={() => setAction(undefined)} />}
    </li>
  );
}
