import { useState } from "react";
import type { ListedTokenFragment } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { useGraphqlMutation } from "../graphql/mutations";
import { joined } from "../lib/format";
import { Button, ErrorMessage, HtmlForm, MutationDialog, Select, Status, TextField } from "../ui";

graphql(`
  fragment ListedToken on Token { id account label createdAt expiresAt }
`);

const AllTokens = graphql(`
  query AllTokens { tokens { ...ListedToken } }
`);

const RevokeToken = graphql(`
  mutation RevokeToken($id: String!) { revokeToken(id: $id) { id } }
`);

const tokenName = ({ label, id }: ListedTokenFragment) => label || id;

/** Lists the API tokens of one account or, with no `owner`, all that the viewer may see. */
export function Tokens({ owner }: { owner?: string }) {
  const query = useGraphql(AllTokens, {});
  const [revoking, setRevoking] = useState<ListedTokenFragment>();
  const tokens = query.data?.tokens?.filter(({ account }) => !owner || account === owner) ?? [];
  return (
    <>
      <Status query={query} isEmpty={() => tokens.length === 0} empty="There are no tokens.">
        {() => (
          <ul className="plain rows">
            {tokens.map((token) => (
              <li key={token.id}>
                <div>
                  <strong>{tokenName(token)}</strong> <Expiry expiresAt={token.expiresAt} />
                  <p className="muted small">
                    {joined([
                      !owner && token.account,
                      `Made ${token.createdAt.slice(0, 10)}`,
                      token.id,
                    ])}
                  </p>
                </div>
                <Button
                  aria-label={`Revoke ${tokenName(token)}`}
                  onClick={() => setRevoking(token)}
                >
                  Revoke
                </Button>
              </li>
            ))}
          </ul>
        )}
      </Status>
      {revoking && <RevokeDialog token={revoking} onClose={() => setRevoking(undefined)} />}
    </>
  );
}

function Expiry({ expiresAt }: { expiresAt: string | null }) {
  if (!expiresAt) return <span className="badge">Never expires</span>;
  const isExpired = Date.parse(expiresAt) <= Date.now();
  return (
    <span className={isExpired ? "badge warning" : "badge"}>
      {isExpired ? "Expired" : "Expires"} {expiresAt.slice(0, 10)}
    </span>
  );
}

function RevokeDialog({ token, onClose }: { token: ListedTokenFragment; onClose: () => void }) {
  return (
    <MutationDialog
      title="Revoke this token?"
      action="Revoke for good"
      document={RevokeToken}
      variables={{ id: token.id }}
      onClose={onClose}
    >
      <p className="prose">
        Programs that use “{tokenName(token)}” can no longer act as {token.account}.
      </p>
    </MutationDialog>
  );
}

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
          <Button className="primary" onClick={copy}>
            {copyLabel}
          </Button>
        )}
        <Button onClick={onDone}>Done</Button>
      </div>
    </div>
  );
}
