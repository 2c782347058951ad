import { useState } from "react";
import { Navigate } from "react-router";
import { graphql } from "../graphql/client";
import { useGraphqlMutation } from "../graphql/mutations";
import { useTitle } from "../layout/PageHeader";
import { inWords } from "../lib/format";
import { AccessNotice } from "../session/AccessNotice";
import { CurrentPassword, NewPassword } from "../session/credentialFields";
import { useSession } from "../session/session";
import { ErrorMessage, HtmlForm } from "../ui";
import { NewToken, Tokens } from "./Tokens";

const ChangePassword = graphql(`
  mutation ChangePassword($current: String!, $password: String!) {
    changePassword(current: $current, password: $password) { name }
  }
`);

export default function AccountPage() {
  useTitle("Your account");
  const { account, role, isSingleUser } = useSession();
  if (isSingleUser) return <Navigate replace to="/administration" />;
  return (
    <div className="stack narrow-page">
      <div>
        <h1>Your account</h1>
        {account && (
          <p className="muted prose">
            {account} · {inWords(role)}
          </p>
        )}
      </div>
      {account ? (
        <>
          <PasswordForm account={account} />
          <section className="card stack" aria-labelledby="tokens-title">
            <div>
              <h2 id="tokens-title">API tokens</h2>
              <p className="muted">
                A token lets a program act as you. It cannot make accounts, passwords or tokens.
              </p>
            </div>
            <NewToken />
            <Tokens owner={account} />
          </section>
        </>
      ) : (
        <AccessNotice>Sign in to change your password and manage your API tokens.</AccessNotice>
      )}
    </div>
  );
}

function PasswordForm({ account }: { account: string }) {
  const [current, setCurrent] = useState("");
  const [password, setPassword] = useState("");
  const [changes, setChanges] = useState(0);
  const change = useGraphqlMutation(ChangePassword, () => {
    setCurrent("");
    setPassword("");
    setChanges(changes + 1);
  });
  return (
    <section className="card stack" aria-labelledby="password-title">
      <div>
        <h2 id="password-title">Password</h2>
        <p className="muted">A new one signs you out everywhere else. Your tokens stay valid.</p>
      </div>
      <HtmlForm className="form-line" onSubmit={() => change.mutate({ current, password })}>
        <input hidden readOnly autoComplete="username" value={account} />
        <CurrentPassword label="Current password" value={current} onChange={setCurrent} />
        <NewPassword key={changes} label="New password" value={password} onChange={setPassword} />
        <button type="submit" disabled={change.isPending}>
          Change the password
        </button>
      </HtmlForm>
      {change.error && <ErrorMessage message={change.error.message} />}
      {change.isSuccess && (
        <p className="notice" role="status">
          Your password is changed.
        </p>
      )}
    </section>
  );
}
