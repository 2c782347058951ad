import { Tokens } from "../account/Tokens";
import { useGraphql } from "../graphql/client";
import { useTitle } from "../layout/PageHeader";
import { AccessNotice } from "../session/AccessNotice";
import { useSession } from "../session/session";
import { Status } from "../ui/Status";
import { Accounts } from "./Accounts";
import { Databases } from "./Databases";
import { FirstAdministrator } from "./FirstAdministrator";
import { AccountsAndAccess } from "./queries";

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
