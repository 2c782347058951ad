import { useState } from "react";
import { TextField } from "../ui";

const SHORTEST = 12;

interface Props {
  value: string;
  onChange: (text: string) => void;
}

export function AccountName({ isViewer, ...field }: Props & { isViewer?: boolean }) {
  return (
    <TextField
      label="Name"
      required
      autoComplete={isViewer ? "username" : "off"}
      autoCapitalize="none"
      spellCheck={false}
      {...field}
    />
  );
}

export function CurrentPassword(field: Props & { label: string }) {
  return <TextField type="password" required autoComplete="current-password" {...field} />;
}

/** Two inputs for a new password, since a typing error would lock its owner out. */
export function NewPassword({ label, ...field }: Props & { label: string }) {
  return (
    <>
      <TextField
        label={label}
        type="password"
        required
        minLength={SHORTEST}
        placeholder={`At least ${SHORTEST} characters`}
        autoComplete="new-password"
        {...field}
      />
      <Repeated password={field.value} />
    </>
  );
}

function Repeated({ password }: { password: string }) {
  const [again, setAgain] = useState("");
  return (
    <TextField
      ref={(input) => input?.setCustomValidity(again === password ? "" : "The passwords differ.")}
      label="Repeat the password"
      type="password"
      required
      autoComplete="new-password"
      value={again}
      onChange={setAgain}
    />
  );
}
