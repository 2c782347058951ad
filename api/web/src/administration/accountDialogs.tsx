import { useState } from "react";
import { graphql } from "../generated";
import type { AccountRole, ListedAccountFragment } from "../generated/graphql";
import { AccountName, NewPassword } from "../ui/accountFields";
import { Dialog } from "../ui/Dialog";
import { Options } from "../ui/form";
import { useChange } from "../ui/useChange";
import { inWords } from "../ui/words";
import { AddAccount } from "./queries";

const SetRole = graphql(`
  mutation SetRole($name: String!, $role: AccountRole!) { setRole(name: $name, role: $role) { name } }
`);

const ResetPassword = graphql(`
  mutation ResetPassword($name: String!, $password: String!) {
    resetPassword(name: $name, password: $password) { name }
  }
`);

const DeleteAccount = graphql(`
  mutation DeleteAccount($name: String!) { deleteAccount(name: $name) { name } }
`);

const ROLES: readonly [AccountRole, string][] = [
  ["MEMBER", "Sees the numbers of the databases that it belongs to."],
  ["VALIDATOR", "Also reviews their drafts."],
  ["PROVIDER", "Also changes its databases, and makes new ones."],
  ["ADMINISTRATOR", "May do everything in every database, and manages access."],
];

interface Props {
  account: ListedAccountFragment;
  onClose: () => void;
}

function Roles({ value, onChange }: { value: AccountRole; onChange: (role: AccountRole) => void }) {
  return (
    <Options
      legend="Role"
      type="radio"
      options={ROLES.map(([role, meaning]) => ({ value: role, label: inWords(role), meaning }))}
      chosen={[value]}
      onPick={onChange}
    />
  );
}

export function Addition({ onClose }: Pick<Props, "onClose">) {
  const [name, setName] = useState("");
  const [role, setRole] = useState<AccountRole>("MEMBER");
  const [password, setPassword] = useState("");
  const write = useChange(AddAccount, onClose);
  return (
    <Dialog
      title="Add an account"
      action="Add"
      write={write}
      onConfirm={() => write.mutate({ name: name.trim(), role, password })}
      onClose={onClose}
    >
      <AccountName value={name} onChange={setName} />
      <div className="form-line">
        <NewPassword label="Password" value={password} onChange={setPassword} />
      </div>
      <Roles value={role} onChange={setRole} />
    </Dialog>
  );
}

export function RoleChange({ account, onClose }: Props) {
  const [role, setRole] = useState(account.role);
  const write = useChange(SetRole, onClose);
  return (
    <Dialog
      title={`Change the role of ${account.name}`}
      action="Change"
      write={write}
      onConfirm={() => write.mutate({ name: account.name, role })}
      onClose={onClose}
    >
      <Roles value={role} onChange={setRole} />
    </Dialog>
  );
}

export function PasswordReset({ account: { name }, onClose }: Props) {
  const [password, setPassword] = useState("");
  const write = useChange(ResetPassword, onClose);
  return (
    <Dialog
      title={`Reset the password of ${name}`}
      action="Reset"
      write={write}
      onConfirm={() => write.mutate({ name, password })}
      onClose={onClose}
    >
      <p>This ends the account's sessions. Its tokens stay valid until you revoke them.</p>
      <div className="form-line">
        <NewPassword label="New password" value={password} onChange={setPassword} />
      </div>
    </Dialog>
  );
}

export function Deletion({ account: { name }, onClose }: Props) {
  const write = useChange(DeleteAccount, onClose);
  return (
    <Dialog
      title={`Delete ${name}?`}
      action="Delete for good"
      write={write}
      onConfirm={() => write.mutate({ name })}
      onClose={onClose}
    >
      <p>Its sessions, tokens and memberships go with it. The databases that it made stay.</p>
    </Dialog>
  );
}
