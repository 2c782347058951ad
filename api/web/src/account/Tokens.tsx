import { useState } from "react";
import { graphql } from "../generated";
import type { ListedTokenFragment } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { Dialog } from "../ui/Dialog";
import { Status } from "../ui/Status";
import { useGraphqlMutation } from "../ui/useChange";
import { joined } from "../ui/words";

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

/** Those of one account, or all that the viewer may see. */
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
                <button
                  type="button"
                  aria-label={`Revoke ${tokenName(token)}`}
                  onClick={() => setRevoking(token)}
                >
                  Revoke
                </button>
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
  const mutation = useGraphqlMutation(RevokeToken, onClose);
  return (
    <Dialog
      title="Revoke this token?"
      action="Revoke for good"
      mutation={mutation}
      onConfirm={() => mutation.mutate({ id: token.id })}
      onClose={onClose}
    >
      <p className="prose">
        Programs that use “{tokenName(token)}” can no longer act as {token.account}.
      </p>
    </Dialog>
  );
}
