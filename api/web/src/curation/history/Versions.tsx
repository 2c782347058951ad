import { useState } from "react";
import { Link } from "react-router";
import { graphql } from "../../generated";
import type { RecordKind, ShownVersionFragment } from "../../generated/graphql";
import { useGraphql } from "../../graphql/client";
import { draftPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { LinkButton } from "../../ui/form";
import { Pager } from "../../ui/Pager";
import { Status } from "../../ui/Status";
import { useUrlChange, useUrlState } from "../../ui/urlState";
import { Changes } from "../Changes";
import { Restore } from "./Restore";
import { ChangeBadge, Signature } from "./steps";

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

export interface Versioned {
  database: string;
  kind: RecordKind;
  /** The record's key, id or name. It may be retired. */
  id: string;
}

/** A record's versions, what differs between any two, and the way back to an old one. */
export function Versions({ isNamed, ...record }: Versioned & { isNamed?: boolean }) {
  const [after] = useUrlState("versions", "");
  const query = useGraphql(RecordVersions, { ...record, after: after || null });
  const [from] = useUrlState("from", 0);
  const [to] = useUrlState("to", 0);
  const change = useUrlChange();
  const mayWrite = useMayWrite(record.database);
  const [restoring, setRestoring] = useState<number>();
  const list = query.data?.database?.versions;
  const steps = list?.nodes ?? [];
  const later = to || steps[0]?.revision || 0;
  const isOnly = list?.totalCount === 1;
  const compare = (earlier: number | null, later: number) =>
    change({ from: earlier ? String(earlier) : null, to: String(later) });

  return (
    <Status query={query}>
      {() => (
        <div className={isOnly ? undefined : "versions"}>
          <section className="card stack tight" aria-labelledby="versions-title">
            <h2 id="versions-title">Versions{isNamed && ` of ${steps[0]?.name}`}</h2>
            <ol className="plain items">
              {steps.map((step) => (
                <li
                  key={step.revision}
                  data-chosen={!isOnly && [later, from].includes(step.revision)}
                >
                  <Step database={record.database} step={step} />
                  {!isOnly && (
                    <p className="toolbar small">
                      <LinkButton
                        aria-label={`What changed in revision ${step.revision}`}
                        onClick={() => compare(null, step.revision)}
                      >
                        What changed
                      </LinkButton>
                      {!step.unavailable && step.revision !== later && (
                        <LinkButton
                          aria-label={`Compare with ${later}: revision ${step.revision}`}
                          onClick={() =>
                            compare(Math.min(step.revision, later), Math.max(step.revision, later))
                          }
                        >
                          Compare with {later}
                        </LinkButton>
                      )}
                      {mayWrite && !step.unavailable && !step.isCurrent && (
                        <LinkButton
                          aria-label={`Restore revision ${step.revision}`}
                          onClick={() => setRestoring(step.revision)}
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
          {!isOnly && later > 0 && <Difference {...record} earlier={from || null} later={later} />}
          {restoring && (
            <Restore {...record} revision={restoring} onClose={() => setRestoring(undefined)} />
          )}
        </div>
      )}
    </Status>
  );
}

function Step({ database, step }: { database: string; step: ShownVersionFragment }) {
  return (
    <>
      <p className="toolbar">
        <strong>Revision {step.revision}</strong>
        <ChangeBadge change={step.change} />
        {step.isCurrent && <span className="badge accent">Current</span>}
      </p>
      {step.reason && <p className="prose">{step.reason}</p>}
      <Signature at={step.at} author={step.author}>
        {step.draft && <Link to={draftPath(database, step.draft)}>Its draft</Link>}
      </Signature>
      {step.change !== "RETIRED" && step.unavailable && (
        <p className="muted small">{step.unavailable}</p>
      )}
    </>
  );
}

function Difference(asked: Versioned & { earlier: number | null; later: number }) {
  const query = useGraphql(VersionChanges, asked);
  const title = asked.earlier
    ? `From revision ${asked.earlier} to ${asked.later}`
    : `Changes in revision ${asked.later}`;
  return (
    <Status query={query}>
      {(data) => <Changes title={title} changes={data.database?.versionChanges ?? []} />}
    </Status>
  );
}
