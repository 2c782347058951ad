import { useState } from "react";
import type { ListedAccountFragment } from "../generated/graphql";
import { useSession } from "../session/session";
import { inWords } from "../ui/words";
import { Addition, Deletion, PasswordReset, RoleChange } from "./accountDialogs";

const ACTIONS = [
  { label: "Change role", Question: RoleChange },
  { label: "Reset password", Question: PasswordReset },
  { label: "Delete", Question: Deletion },
];

export function Accounts({ accounts }: { accounts: readonly ListedAccountFragment[] }) {
  const [isAdding, setAdding] = useState(false);
  return (
    <section className="card stack" aria-labelledby="accounts-title">
      <div className="toolbar">
        <h2 id="accounts-title" className="grow">
          Accounts
        </h2>
        <button type="button" className="primary" onClick={() => setAdding(true)}>
          Add an account
        </button>
      </div>
      <ul className="plain rows">
        {accounts.map((account) => (
          <Row key={account.name} account={account} />
        ))}
      </ul>
      {isAdding && <Addition onClose={() => setAdding(false)} />}
    </section>
  );
}

function Row({ account }: { account: ListedAccountFragment }) {
  const { name, role, createdAt } = account;
  const isOwn = useSession().account === name;
  const [action, setAction] = useState<(typeof ACTIONS)[number]>();
  return (
    <li>
      <div>
        <strong>{name}</strong> {isOwn && <span className="badge accent">You</span>}
        <p className="muted small">
          {inWords(role)} · Made {createdAt.slice(0, 10)}
        </p>
      </div>
      <div className="toolbar">
        {ACTIONS.map((own) => (
          <button
            key={own.label}
            type="button"
            aria-label={`${own.label}: ${name}`}
            onClick={() => setAction(own)}
          >
            {own.label}
          </button>
        ))}
      </div>
      {action && <action.Question account={account} onClose={() => setAction(undefined)} />}
    </li>
  );
}
