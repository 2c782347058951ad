import { useState } from "react";
import { graphql } from "../generated";
import { HtmlForm, Select, TextField } from "../ui/form";
import { ErrorMessage } from "../ui/Status";
import { useGraphqlMutation } from "../ui/useChange";

const AddToken = graphql(`
  mutation AddToken($label: String!, $days: Float) {
    addToken(label: $label, days: $days) { secret token { label } }
  }
`);

const DAYS = [7, 30, 90, 365];

export function NewToken() {
  const [label, setLabel] = useState("");
  const [days, setDays] = useState("90");
  const mutation = useGraphqlMutation(AddToken, () => setLabel(""));
  const created = mutation.data?.addToken;
  if (created)
    return <Secret label={created.token.label} secret={created.secret} onDone={mutation.reset} />;
  return (
    <>
      <HtmlForm
        className="form-line"
        onSubmit={() => mutation.mutate({ label: label.trim(), days: days ? Number(days) : null })}
      >
        <TextField label="What it is for" required value={label} onChange={setLabel} />
        <Select
          label="Lasts"
          value={days}
          options={[
            ...DAYS.map((count) => [String(count), `${count} days`] as const),
            ["", "Until it is revoked"],
          ]}
          onChange={setDays}
        />
        <button type="submit" disabled={mutation.isPending}>
          Make a token
        </button>
      </HtmlForm>
      {mutation.error && <ErrorMessage message={mutation.error.message} />}
    </>
  );
}

function Secret({ label, secret, onDone }: { label: string; secret: string; onDone: () => void }) {
  const [copyLabel, setCopyLabel] = useState("Copy");
  const copy = () =>
    navigator.clipboard.writeText(secret).then(
      () => setCopyLabel("Copied"),
      () => setCopyLabel("Not allowed: copy it by hand"),
    );
  return (
    <div className="notice" role="status">
      <p>
        <strong>Copy the token for “{label}” now.</strong> It is shown only this once. Send it as{" "}
        <code>Authorization: Bearer TOKEN</code>.
      </p>
      <div className="toolbar">
        <code className="secret">{secret}</code>
        {window.isSecureContext && (
          <button type="button" className="primary" onClick={copy}>
            {copyLabel}
          </button>
        )}
        <button type="button" onClick={onDone}>
          Done
        </button>
      </div>
    </div>
  );
}
