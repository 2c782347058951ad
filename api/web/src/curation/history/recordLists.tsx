import { Link } from "react-router";
import type { RecordKind, TouchedRecordsFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { useDebouncedInput } from "../../lib/debounce";
import { inWords } from "../../lib/format";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { VERSIONED_KINDS } from "../../records/kinds";
import { historyPath } from "../../routes/paths";
import { Empty, Pager, Select, Status, TextField, useCursor } from "../../ui";
import { ChangeBadge } from "./Changes";

graphql(`
  fragment TouchedRecords on ChangedRecordConnection {
    totalCount pageInfo { hasNextPage endCursor } nodes { kind key name change revision }
  }
`);

const ChangedRecords = graphql(`
  query ChangedRecords($database: String!, $revision: Int!, $after: String) {
    database(name: $database) { changedRecords(revision: $revision, after: $after) { ...TouchedRecords } }
  }
`);

const RetiredRecords = graphql(`
  query RetiredRecords($database: String!, $kind: RecordKind!, $text: String!, $after: String) {
    database(name: $database) {
      retiredRecords(kind: $kind, nameContains: $text, first: 25, after: $after) { ...TouchedRecords }
    }
  }
`);

export function RevisionRecords({ database, revision }: { database: string; revision: number }) {
  const after = useCursor();
  const query = useGraphql(ChangedRecords, { database, revision, after });
  return (
    <section className="card stack tight" aria-labelledby="touched-title">
      <h2 id="touched-title">Records of revision {revision}</h2>
      <Status query={query}>
        {(data) => (
          <RecordList
            database={database}
            list={data.database?.changedRecords}
            empty="It touched none."
          />
        )}
      </Status>
    </section>
  );
}

export function RetiredRecordList({ database, kind }: { database: string; kind: RecordKind }) {
  const after = useCursor();
  const [text] = useUrlState("name", "");
  const change = useUrlChange();
  const [typed, setTyped] = useDebouncedInput(text, (name) =>
    change({ name: name || null, after: null }),
  );
  const query = useGraphql(RetiredRecords, { database, kind, text, after }, { keepPrevious: true });
  return (
    <section className="card stack tight" aria-labelledby="retired-title">
      <h2 id="retired-title">Retired records</h2>
      <div className="toolbar">
        <Select
          label="Kind"
          value={kind}
          options={VERSIONED_KINDS.map((each) => [each, inWords(each)] as const)}
          onChange={(kind) => change({ kind: kind.toLowerCase(), after: null })}
        />
        <TextField label="Name" type="search" value={typed} onChange={setTyped} />
      </div>
      <Status query={query}>
        {(data) => (
          <RecordList
            database={database}
            list={data.database?.retiredRecords}
            empty="There is none. What leaves the database can be found and restored here."
            isDated
          />
        )}
      </Status>
    </section>
  );
}

interface Props {
  database: string;
  list: TouchedRecordsFragment | undefined;
  empty: string;
  isDated?: boolean;
}

function RecordList({ database, list, empty, isDated }: Props) {
  if (!list?.nodes.length) return <Empty>{empty}</Empty>;
  return (
    <>
      <ul className="plain entries">
        {list.nodes.map(({ kind, key, name, change, revision }) => (
          <li key={`${kind} ${key}`}>
            <Link to={historyPath(database, { kind, record: key, to: revision })}>{name}</Link>
            <span className="muted small">
              {isDated ? (
                `Revision ${revision}`
              ) : (
                <>
                  {inWords(kind)} <ChangeBadge change={change} />
                </>
              )}
            </span>
          </li>
        ))}
      </ul>
      <Pager parameter="after" list={list} />
    </>
  );
}
