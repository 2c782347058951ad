import { useDemand } from "../../demand/demand";
import type { CheckedBalanceFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { counted, formatShare, inWords } from "../../lib/format";
import { editPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { Empty, Figure, Status } from "../../ui";
import { Findings } from "./Findings";
import { ProfileSelect, useProfile } from "./ProfileSelect";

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

  // A flow is shared, so its fields link to the flow's own editor.
  const linkTo = (field: string) => {
    const [, position, inner] = field.match(/^exchanges\[(\d+)\]\.flow\.(.+)/) ?? [];
    const flow = flows[Number(position)];
    return flow
      ? editPath({ database, kind: "FLOW", key: flow.key, field: inner })
      : editPath({ database, kind: "PROCESS", key: details?.key, field });
  };

  return (
    <div className="stack checks">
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

graphql(`
  fragment CheckedBalance on Balance {
    quantity unit inputs outputs gap relativeGap notCounted unknown
  }
`);

interface Props {
  balance: CheckedBalanceFragment;
  /** The names of the exchanges' flows, by position. */
  flows: readonly string[];
}

function BalanceCard({ balance, flows }: Props) {
  const { quantity, unit, inputs, outputs, gap, relativeGap, notCounted, unknown } = balance;
  const title = `${inWords(quantity)} balance`;
  const larger = Math.max(inputs, outputs);
  const sides = [
    ["In", inputs],
    ["Out", outputs],
  ] as const;
  return (
    <section className="card stack tight" aria-label={title}>
      <h2>{title}</h2>
      {larger ? (
        <>
          {sides.map(([side, amount]) => (
            <p key={side} className="checked-side">
              <span>{side}</span>
              <span className="checked-bar" style={{ width: `${(100 * amount) / larger}%` }} />
              <Figure value={amount} unit={unit} />
            </p>
          ))}
          <p>
            {Math.abs(relativeGap) < 1e-9 ? (
              "It balances."
            ) : (
              <>
                <Figure value={Math.abs(gap)} unit={unit} /> more{" "}
                {gap > 0 ? "leave than enter" : "enter than leave"}, a gap of{" "}
                {formatShare(Math.abs(relativeGap))}.
              </>
            )}
          </p>
        </>
      ) : (
        <p>No exchange has a known {quantity}.</p>
      )}
      <p className="muted small">
        {flows.length - notCounted.length} of {counted(flows.length, "exchange")} counted.
      </p>
      {unknown.length > 0 && (
        <details className="small">
          <summary>
            The {quantity} of {counted(unknown.length, "exchange")} is not known
          </summary>
          <ul>
            {unknown.map((position) => (
              <li key={position}>{flows[position]}</li>
            ))}
          </ul>
        </details>
      )}
    </section>
  );
}
