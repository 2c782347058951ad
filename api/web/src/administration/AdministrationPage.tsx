import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Tokens } from "../account/Tokens";
import { request, useGraphql } from "../graphql/client";
import { useTitle } from "../layout/PageHeader";
import { AccessNotice } from "../session/AccessNotice";
import { AccountName, NewPassword } from "../session/credentialFields";
import { signIn, useSession } from "../session/session";
import { ErrorMessage, HtmlForm, Status } from "../ui";
import { Accounts } from "./Accounts";
import { Databases } from "./Databases";
import { AccountsAndAccess, AddAccount } from "./queries";

export default function AdministrationPage() {
  useTitle("Administration");
  const { role, isSingleUser } = useSession();
  return (
    <div className="stack narrow-page">
      <h1>Administration</h1>
      {isSingleUser ? (
        <FirstAdministrator />
      ) : role === "administrator" ? (
        <AdministrationPanels />
      ) : (
        <AccessNotice>Accounts and access are managed by administrators.</AccessNotice>
      )}
    </div>
  );
}

function AdministrationPanels() {
  const query = useGraphql(AccountsAndAccess, {});
  return (
    <Status query={query}>
      {({ accounts, databases }) => (
        <>
          <Accounts accounts={accounts ?? []} />
          <Databases databases={databases} accounts={accounts ?? []} />
          <section className="card stack" aria-labelledby="tokens-title">
            <div>
              <h2 id="tokens-title">API tokens</h2>
              <p className="muted">Everyone's. Each is made on its owner's account page.</p>
            </div>
            <Tokens />
          </section>
        </>
      )}
    </Status>
  );
}

async function createAndSignIn(credentials: { name: string; password: string }): Promise<void> {
  await request(AddAccount, { ...credentials, role: "ADMINISTRATOR" });
  await signIn(credentials);
}

function FirstAdministrator() {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const mutation = useMutation({ mutationFn: createAndSignIn });
  return (
    <section className="card stack" aria-labelledby="first-title">
      <div>
        <h2 id="first-title">Share this server</h2>
        <p className="muted prose">
          It has no accounts. Only this machine can reach it, and whoever does may do everything. To
          work alone, you need nothing here.
        </p>
      </div>
      <div className="notice">
        <strong>The first account ends use without signing in, on this machine too.</strong>
        <ul>
          <li>It is an administrator, and you are signed in with it at once.</li>
          <li>Your databases are private until you add members or open them.</li>
          <li>
            The command line still needs no account. It can reset a password, or delete every
            account to go back.
          </li>
        </ul>
      </div>
      <HtmlForm
        className="form-line"
        onSubmit={() => mutation.mutate({ name: name.trim(), password })}
      >
        <AccountName isViewer value={name} onChange={setName} />
        <NewPassword label="Password" value={password} onChange={setPassword} />
        <button type="submit" className="primary" disabled={mutation.isPending}>
          Make the administrator
        </button>
      </HtmlForm>
      {mutation.error && <ErrorMessage message={mutation.error.message} />}
    </section>
  );
}
