import { useState } from "react";
import { graphql } from "../generated";
import type { ListedTokenFragment } from "../generated/graphql";
import { useGraphql } from "../graphql/client";
import { Dialog } from "../ui/Dialog";
import { Status } from "../ui/Status";
import { useChange } from "../ui/useChange";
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

const nameOf = ({ label, id }: ListedTokenFragment) => label || id;

/** Those of one account, or all that the viewer may see. */
export function Tokens({ of }: { of?: string }) {
  const query = useGraphql(AllTokens, {});
  const [doomed, setDoomed] = useState<ListedTokenFragment>();
  const tokens = query.data?.tokens?.filter(({ account }) => !of || account === of) ?? [];
  return (
    <>
      <Status query={query} isEmpty={() => tokens.length === 0} empty="There are no tokens.">
        {() => (
          <ul className="plain rows">
            {tokens.map((token) => (
              <li key={token.id}>
                <div>
                  <strong>{nameOf(token)}</strong> <Expiry expiresAt={token.expiresAt} />
                  <p className="muted small">
                    {joined([
                      !of && token.account,
                      `Made ${token.createdAt.slice(0, 10)}`,
                      token.id,
                    ])}
                  </p>
                </div>
                <button
                  type="button"
                  aria-label={`Revoke ${nameOf(token)}`}
                  onClick={() => setDoomed(token)}
                >
                  Revoke
                </button>
              </li>
            ))}
          </ul>
        )}
      </Status>
      {doomed && <Revocation token={doomed} onClose={() => setDoomed(undefined)} />}
    </>
  );
}

function Expiry({ expiresAt }: { expiresAt: string | null }) {
  if (!expiresAt) return <span className="badge">Never expires</span>;
  const isOver = Date.parse(expiresAt) <= Date.now();
  return (
    <span className={isOver ? "badge warning" : "badge"}>
      {isOver ? "Expired" : "Expires"} {expiresAt.slice(0, 10)}
    </span>
  );
}

function Revocation({ token, onClose }: { token: ListedTokenFragment; onClose: () => void }) {
  const write = useChange(RevokeToken, onClose);
  return (
    <Dialog
      title="Revoke this token?"
      action="Revoke for good"
      write={write}
      onConfirm={() => write.mutate({ id: token.id })}
      onClose={onClose}
    >
      <p className="prose">
        Programs that use “{nameOf(token)}” can no longer act as {token.account}.
      </p>
    </Dialog>
  );
}
