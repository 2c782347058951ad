import { useState } from "react";
import { Link } from "react-router";
import type { DatabaseAccessFragment, ListedAccountFragment } from "../generated/graphql";
import { graphql } from "../graphql/client";
import { inWords, joined } from "../lib/format";
import { toggleItem } from "../lib/lists";
import { searchPath } from "../routes/paths";
import { VISIBILITIES } from "../session/access";
import { Button, Empty, MutationDialog, OptionGroup } from "../ui";
import { type BackgroundLimit, backgroundLimits } from "./backgroundLimits";

const SetAccess = graphql(`
  mutation SetAccess($database: String!, $visibility: Visibility, $add: [String!], $remove: [String!]) {
    setAccess(database: $database, visibility: $visibility, add: $add, remove: $remove) { name }
  }
`);

interface Props {
  databases: readonly DatabaseAccessFragment[];
  accounts: readonly ListedAccountFragment[];
}

export function Databases({ databases, accounts }: Props) {
  const [edited, setEdited] = useState<DatabaseAccessFragment>();
  return (
    <section className="card stack" aria-labelledby="databases-title">
      <div>
        <h2 id="databases-title">Databases</h2>
        <p className="muted">
          Members see a database's numbers, and its visibility says what others see. Administrators
          see everything.
        </p>
      </div>
      {databases.length === 0 && <Empty>There is no database yet.</Empty>}
      <ul className="plain rows">
        {databases.map((database) => {
          const { name, visibility, members, backgrounds } = database;
          return (
            <li key={name}>
              <div>
                <Link to={searchPath(name)}>
                  <strong>{name}</strong>
                </Link>{" "}
                <span className="badge">{VISIBILITIES[visibility].label}</span>
                <p className="muted small">
                  {joined([
                    members?.length ? `Members: ${members.join(", ")}` : "No members",
                    backgrounds.length > 0 && `Links into ${backgrounds.join(", ")}`,
                  ])}
                </p>
              </div>
              <Button aria-label={`Change access: ${name}`} onClick={() => setEdited(database)}>
                Change access
              </Button>
              <Limits limits={backgroundLimits(database, databases, accounts)} />
            </li>
          );
        })}
      </ul>
      {edited && (
        <AccessDialog
          database={edited}
          databases={databases}
          accounts={accounts}
          onClose={() => setEdited(undefined)}
        />
      )}
    </section>
  );
}

function Limits({ limits }: { limits: BackgroundLimit[] }) {
  return limits.map(({ background: { name, visibility }, limitsOthers, members }) => (
    <p key={name} className="notice warning small limit">
      <span>
        Limited by its background <strong>{name}</strong>. Whoever does not belong to that sees{" "}
        {visibility === "PRIVATE" ? "nothing" : "only the documentation"} of this database
        {limitsOthers && ", whatever its visibility"}.
        {members.length > 0 && ` Of its members, that applies to ${members.join(", ")}.`}
      </span>
    </p>
  ));
}

function AccessDialog(props: Props & { database: DatabaseAccessFragment; onClose: () => void }) {
  const { database, databases, accounts, onClose } = props;
  const before = database.members ?? [];
  const [visibility, setVisibility] = useState(database.visibility);
  const [members, setMembers] = useState(before);
  // Only what was changed here is sent, which leaves another administrator's changes standing.
  const changes = {
    visibility: visibility === database.visibility ? null : visibility,
    add: members.filter((name) => !before.includes(name)),
    remove: before.filter((name) => !members.includes(name)),
  };
  return (
    <MutationDialog
      title={`Access to ${database.name}`}
      action="Save"
      document={SetAccess}
      variables={{ database: database.name, ...changes }}
      onClose={onClose}
    >
      <OptionGroup
        legend="Visibility"
        type="radio"
        options={(["PRIVATE", "DOCUMENTATION", "PUBLIC"] as const).map((value) => ({
          value,
          ...VISIBILITIES[value],
        }))}
        chosen={[visibility]}
        onPick={setVisibility}
      />
      <OptionGroup
        legend="Members"
        type="checkbox"
        options={accounts.map(({ name, role }) => ({
          value: name,
          label: name,
          meaning: inWords(role),
        }))}
        chosen={members}
        onPick={(name) => setMembers(toggleItem(members, name))}
      />
      <Limits
        limits={backgroundLimits({ ...database, visibility, members }, databases, accounts)}
      />
    </MutationDialog>
  );
}
