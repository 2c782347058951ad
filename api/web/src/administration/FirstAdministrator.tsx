import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { request } from "../graphql/client";
import { signIn } from "../session/session";
import { AccountName, NewPassword } from "../ui/accountFields";
import { HtmlForm } from "../ui/form";
import { Failure } from "../ui/Status";
import { AddAccount } from "./queries";

async function begin(credentials: { name: string; password: string }): Promise<void> {
  await request(AddAccount, { ...credentials, role: "ADMINISTRATOR" });
  await signIn(credentials);
}

export function FirstAdministrator() {
  const [name, setName] = useState("");
  const [password, setPassword] = useState("");
  const making = useMutation({ mutationFn: begin });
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
        onSubmit={() => making.mutate({ name: name.trim(), password })}
      >
        <AccountName isOwn value={name} onChange={setName} />
        <NewPassword label="Password" value={password} onChange={setPassword} />
        <button type="submit" className="primary" disabled={making.isPending}>
          Make the administrator
        </button>
      </HtmlForm>
      {making.error && <Failure message={making.error.message} />}
    </section>
  );
}
