import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { useDemand } from "../../demand/demand";
import type { RecordKind, ShownVersionFragment } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { useGraphqlMutation } from "../../graphql/mutations";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { useAnnounceMoves } from "../../links/Moves";
import { draftPath } from "../../routes/paths";
import { useAccess, useMayWrite } from "../../session/access";
import { useSession } from "../../session/session";
import { Dialog, LinkButton, Pager, Status, TextArea, useCursor } from "../../ui";
import { Byline, ChangeBadge, Changes } from "./Changes";

graphql(`
  fragment ShownVersion on RecordVersion {
    revision change name at author reason draft isCurrent unavailable
  }
`);

const RecordVersions = graphql(`
  query RecordVersions($database: String!, $kind: RecordKind!, $id: String!, $after: String) {
    database(name: $database) {
      versions(kind: $kind, id: $id, first: 25, after: $after) {
        totalCount pageInfo { hasNextPage endCursor } nodes { ...ShownVersion }
      }
    }
  }
`);

const VersionChanges = graphql(`
  query VersionChanges($database: String!, $kind: RecordKind!, $id: String!, $earlier: Int, $later: Int!) {
    database(name: $database) {
      versionChanges(kind: $kind, id: $id, earlier: $earlier, later: $later) { ...ShownChange }
    }
  }
`);

interface RecordReference {
  database: string;
  kind: RecordKind;
  /** The record's key, id or name. It may be retired. */
  id: string;
}

/** Lists a record's versions, compares any two, and offers to restore an old one. */
export function Versions({ isNamed, ...record }: RecordReference & { isNamed?: boolean }) {
  const after = useCursor("versions");
  const query = useGraphql(RecordVersions, { ...record, after });
  const [from] = useUrlState("from", 0);
  const [to] = useUrlState("to", 0);
  const change = useUrlChange();
  const mayWrite = useMayWrite(record.database);
  const [restoring, setRestoring] = useState<number>();
  const list = query.data?.database?.versions;
  const versions = list?.nodes ?? [];
  const later = to || versions[0]?.revision || 0;
  const isOnly = list?.totalCount === 1;
  const compare = (earlier: number | null, later: number) =>
    change({ from: earlier ? String(earlier) : null, to: String(later) });

  return (
    <Status query={query}>
      {() => (
        <div className={isOnly ? undefined : "stack versions"}>
          <section className="card stack tight" aria-labelledby="versions-title">
            <h2 id="versions-title">Versions{isNamed && ` of ${versions[0]?.name}`}</h2>
            <ol className="plain items">
              {versions.map((version) => (
                <li
                  key={version.revision}
                  data-chosen={!isOnly && [later, from].includes(version.revision)}
                >
                  <VersionSummary database={record.database} version={version} />
                  {!isOnly && (
                    <p className="toolbar small">
                      <LinkButton
                        aria-label={`What changed in revision ${version.revision}`}
                        onClick={() => compare(null, version.revision)}
                      >
                        What changed
                      </LinkButton>
                      {!version.unavailable && version.revision !== later && (
                        <LinkButton
                          aria-label={`Compare with ${later}: revision ${version.revision}`}
                          onClick={() =>
                            compare(
                              Math.min(version.revision, later),
                              Math.max(version.revision, later),
                            )
                          }
                        >
                          Compare with {later}
                        </LinkButton>
                      )}
                      {mayWrite && !version.unavailable && !version.isCurrent && (
                        <LinkButton
                          aria-label={`Restore revision ${version.revision}`}
                          onClick={() => setRestoring(version.revision)}
                        >
                          Restore
                        </LinkButton>
                      )}
                    </p>
                  )}
                </li>
              ))}
            </ol>
            {isOnly && <p className="muted small">It has not been changed since.</p>}
            {list && <Pager parameter="versions" list={list} />}
          </section>
          {!isOnly && later > 0 && <VersionDiff {...record} earlier={from || null} later={later} />}
          {restoring && (
            <RestoreDialog
              {...record}
              revision={restoring}
              onClose={() => setRestoring(undefined)}
            />
          )}
        </div>
      )}
    </Status>
  );
}

function VersionSummary(props: { database: string; version: ShownVersionFragment }) {
  const { database, version } = props;
  return (
    <>
      <p className="toolbar">
        <strong>Revision {version.revision}</strong>
        <ChangeBadge change={version.change} />
        {version.isCurrent && <span className="badge accent">Current</span>}
      </p>
      {version.reason && <p className="prose">{version.reason}</p>}
      <Byline at={version.at} author={version.author}>
        {version.draft && <Link to={draftPath(database, version.draft)}>Its draft</Link>}
      </Byline>
      {version.change !== "RETIRED" && version.unavailable && (
        <p className="muted small">{version.unavailable}</p>
      )}
    </>
  );
}

function VersionDiff(range: RecordReference & { earlier: number | null; later: number }) {
  const query = useGraphql(VersionChanges, range);
  const title = range.earlier
    ? `From revision ${range.earlier} to ${range.later}`
    : `Changes in revision ${range.later}`;
  return (
    <Status query={query}>
      {(data) => <Changes title={title} changes={data.database?.versionChanges ?? []} />}
    </Status>
  );
}

const RestoreVersion = graphql(`
  mutation RestoreVersion($database: String!, $kind: RecordKind!, $id: String!, $revision: Int!, $reason: String!) {
    restoreVersion(database: $database, kind: $kind, id: $id, revision: $revision, reason: $reason) {
      id state relinked moves(preview: false) { ...ShownMoves }
    }
  }
`);

function RestoreDialog(props: RecordReference & { revision: number; onClose: () => void }) {
  const { onClose, ...version } = props;
  const [reason, setReason] = useState("");
  const { isSingleUser } = useSession();
  const navigate = useNavigate();
  const change = useUrlChange();
  const announce = useAnnounceMoves();
  const mutation = useGraphqlMutation(RestoreVersion, ({ restoreVersion: draft }) => {
    onClose();
    if (draft.state !== "PUBLISHED" || draft.relinked.length)
      return navigate(draftPath(version.database, draft.id));
    change({ from: null, to: null, versions: null });
    announce(draft.moves);
  });
  return (
    <Dialog
      title={`Restore the version of revision ${version.revision}?`}
      action={isSingleUser ? "Restore" : "Begin a draft"}
      mutation={mutation}
      onConfirm={() => mutation.mutate({ ...version, reason })}
      onClose={onClose}
    >
      <p>
        {isSingleUser
          ? "It is published as a new version at once."
          : "It becomes a draft, to be reviewed like any other change."}{" "}
        The versions since then are kept.
      </p>
      <TextArea label="Why" value={reason} onChange={setReason} />
    </Dialog>
  );
}

/** Shows `Versions`, unless the viewer may see only the database's documentation. */
export function VersionsIfAllowed(record: RecordReference) {
  const access = useAccess();
  return access.isPending || access.hidesNumbers(record.database) ? null : <Versions {...record} />;
}

export default function ProcessVersions() {
  const { database, process } = useDemand();
  return <Versions database={database} kind="PROCESS" id={process} />;
}
