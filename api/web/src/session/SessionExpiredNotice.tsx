import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Button, Dialog } from "../ui";
import { CurrentPassword } from "./credentialFields";
import { signIn, useSession } from "./session";

/** Offers to sign in again in a dialog, so that the page keeps its unsaved changes. */
export function SessionExpiredNotice() {
  const { account, hasEnded } = useSession();
  return hasEnded && account ? <Notice name={account} /> : null;
}

function Notice({ name }: { name: string }) {
  const [isDialogOpen, setDialogOpen] = useState(false);
  const [password, setPassword] = useState("");
  const attempt = useMutation({ mutationFn: signIn, onError: () => setPassword("") });
  return (
    <div className="ended">
      <div className="toolbar">
        <p role="alert">
          <strong>Your session has ended.</strong> Sign in again to go on where you are.
        </p>
        <Button onClick={() => setDialogOpen(true)}>Sign in again</Button>
      </div>
      {isDialogOpen && (
        <Dialog
          title={`Sign in as ${name}`}
          action="Sign in"
          mutation={attempt}
          onConfirm={() => attempt.mutate({ name, password })}
          onClose={() => setDialogOpen(false)}
        >
          <input hidden readOnly autoComplete="username" value={name} />
          <CurrentPassword label="Password" value={password} onChange={setPassword} />
        </Dialog>
      )}
    </div>
  );
}
