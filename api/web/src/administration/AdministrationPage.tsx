import { Tokens } from "../account/Tokens";
import { useGraphql } from "../graphql/client";
import { Closed } from "../session/Closed";
import { useSession } from "../session/session";
import { useTitle } from "../shell/title";
import { Status } from "../ui/Status";
import { Accounts } from "./Accounts";
import { Databases } from "./Databases";
import { FirstAdministrator } from "./FirstAdministrator";
import { AccountsAndAccess } from "./queries";

export default function AdministrationPage() {
  useTitle("Administration");
  const { role, isAlone } = useSession();
  return (
    <div className="stack narrow-page">
      <h1>Administration</h1>
      {isAlone ? (
        <FirstAdministrator />
      ) : role === "administrator" ? (
        <Everything />
      ) : (
        <Closed>Accounts and access are managed by administrators.</Closed>
      )}
    </div>
  );
}

function Everything() {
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
