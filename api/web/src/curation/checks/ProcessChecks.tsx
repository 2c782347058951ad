import { graphql } from "../../generated";
import { useGraphql } from "../../graphql/client";
import { useDemand } from "../../process/demand";
import { editPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { counted } from "../../ui/numbers";
import { Empty, Status } from "../../ui/Status";
import { Findings } from "../Findings";
import { BalanceCard } from "./Balances";
import { ProfileSelect, useProfile } from "./ProfileChoice";

const CheckedProcess = graphql(`
  query CheckedProcess($database: String!, $process: String!, $profile: Profile) {
    database(name: $database) {
      policy { profile }
      process(id: $process) {
        key
        exchanges { flow { key name } }
        checks(profile: $profile) { findings { ...ShownFinding } balances { ...CheckedBalance } }
      }
    }
  }
`);

export default function ProcessChecks() {
  const { database, process } = useDemand();
  const query = useGraphql(CheckedProcess, { database, process, profile: useProfile() });
  const mayWrite = useMayWrite(database);
  const details = query.data?.database?.process;
  const { findings = [], balances = [] } = details?.checks ?? {};
  const errors = findings.filter(({ severity }) => severity === "ERROR").length;
  const flows = details?.exchanges.map(({ flow }) => flow) ?? [];

  // A flow is shared, and is corrected by itself.
  const linkTo = (field: string) => {
    const [, position, inner] = field.match(/^exchanges\[(\d+)\]\.flow\.(.+)/) ?? [];
    const flow = flows[Number(position)];
    return flow
      ? editPath({ database, kind: "FLOW", key: flow.key, field: inner })
      : editPath({ database, kind: "PROCESS", key: details?.key, field });
  };

  return (
    <div className="checks">
      <section className="card stack" aria-label="Findings">
        <div className="toolbar">
          <h2 className="grow">
            {details
              ? `${counted(errors, "error")}, ${counted(findings.length - errors, "warning")}`
              : "Findings"}
          </h2>
          <ProfileSelect policy={query.data?.database?.policy?.profile} />
        </div>
        <Status query={query}>
          {() =>
            findings.length ? (
              <Findings findings={findings} linkTo={mayWrite ? linkTo : undefined} />
            ) : (
              <Empty>It passes every check of this profile.</Empty>
            )
          }
        </Status>
      </section>
      <div className="stack">
        {balances.map((balance) => (
          <BalanceCard
            key={balance.quantity}
            balance={balance}
            flows={flows.map(({ name }) => name)}
          />
        ))}
      </div>
    </div>
  );
}
