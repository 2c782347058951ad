import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Navigate, useSearchParams } from "react-router";
import { useTitle } from "../layout/PageHeader";
import { ErrorMessage, HtmlForm } from "../ui";
import { AccountName, CurrentPassword } from "./credentialFields";
import { returnPath } from "./returnPath";
import { signIn, useSession } from "./session";

export default function SignInPage() {
  useTitle("Sign in");
  const { account, role, hasEnded } = useSession();
  const [parameters] = useSearchParams();
  const [name, setName] = useState(account ?? "");
  const [password, setPassword] = useState("");
  const attempt = useMutation({ mutationFn: signIn, onError: () => setPassword("") });
  if (role !== "anonymous" && !hasEnded) {
    return <Navigate replace to={returnPath(parameters.get("next"))} />;
  }
  return (
    <HtmlForm className="card stack sign-in" onSubmit={() => attempt.mutate({ name, password })}>
      <h1>Sign in</h1>
      <AccountName isViewer value={name} onChange={setName} />
      <CurrentPassword label="Password" value={password} onChange={setPassword} />
      {attempt.error && <ErrorMessage message={attempt.error.message} />}
      <button type="submit" className="primary" disabled={attempt.isPending}>
        {attempt.isPending ? "Signing in…" : "Sign in"}
      </button>
      <p className="muted small">
        An administrator of this server makes accounts, and resets a forgotten password.
      </p>
    </HtmlForm>
  );
}
