import { useState } from "react";
import type { AccountRole, ListedAccountFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { inWords } from "../lib/format";
import { AccountName, NewPassword } from "../session/credentialFields";
import { MutationDialog, OptionGroup } from "../ui";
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

function RoleOptions(props: { value: AccountRole; onChange: (role: AccountRole) => void }) {
  const { value, onChange } = props;
  return (
    <OptionGroup
      legend="Role"
      type="radio"
      options={ROLES.map(([role, meaning]) => ({ value: role, label: inWords(role), meaning }))}
      chosen={[value]}
      onPick={onChange}
    />
  );
}

export function AddAccountDialog({ onClose }: Pick<Props, "onClose">) {
  const [name, setName] = useState("");
  const [role, setRole] = useState<AccountRole>("MEMBER");
  const [password, setPassword] = useState("");
  return (
    <MutationDialog
      title="Add an account"
      action="Add"
      document={AddAccount}
      variables={{ name: name.trim(), role, password }}
      onClose={onClose}
    >
      <AccountName value={name} onChange={setName} />
      <div className="form-line">
        <NewPassword label="Password" value={password} onChange={setPassword} />
      </div>
      <RoleOptions value={role} onChange={setRole} />
    </MutationDialog>
  );
}

export function ChangeRoleDialog({ account, onClose }: Props) {
  const [role, setRole] = useState(account.role);
  return (
    <MutationDialog
      title={`Change the role of ${account.name}`}
      action="Change"
      document={SetRole}
      variables={{ name: account.name, role }}
      onClose={onClose}
    >
      <RoleOptions value={role} onChange={setRole} />
    </MutationDialog>
  );
}

export function ResetPasswordDialog({ account: { name }, onClose }: Props) {
  const [password, setPassword] = useState("");
  return (
    <MutationDialog
      title={`Reset the password of ${name}`}
      action="Reset"
      document={ResetPassword}
      variables={{ name, password }}
      onClose={onClose}
    >
      <p>This ends the account's sessions. Its tokens stay valid until you revoke them.</p>
      <div className="form-line">
        <NewPassword label="New password" value={password} onChange={setPassword} />
      </div>
    </MutationDialog>
  );
}

export function DeleteAccountDialog({ account: { name }, onClose }: Props) {
  return (
    <MutationDialog
      title={`Delete ${name}?`}
      action="Delete for good"
      document={DeleteAccount}
      variables={{ name }}
      onClose={onClose}
    >
      <p>Its sessions, tokens and memberships go with it. The databases that it made stay.</p>
    </MutationDialog>
  );
}
