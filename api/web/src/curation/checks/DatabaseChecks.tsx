import { useMutation } from "@tanstack/react-query";
import type { RecordKind, Severity } from "../../generated/graphql";
import { graphql, useGraphql } from "../../graphql/client";
import { counted, formatCount, inWords } from "../../lib/format";
import { useUrlChange, useUrlState } from "../../lib/urlState";
import { KIND_PLURALS } from "../../records/kinds";
import { Button, Empty, ErrorMessage, Pager, Select, Status, useCursor } from "../../ui";
import { AuditList, downloadFindings } from "./AuditList";
import { ruleName } from "./Findings";
import { ProfileSelect, useProfile } from "./ProfileSelect";

const DatabaseAudit = graphql(`
  query DatabaseAudit(
    $database: String!, $profile: Profile, $rule: String!, $severity: Severity,
    $kind: RecordKind, $pattern: String!, $after: String
  ) {
    database(name: $database) {
      policy { profile }
      audit(profile: $profile) {
        checked
        rules { rule summary errors warnings }
        findings(
          rule: $rule, severity: $severity, kind: $kind, pattern: $pattern, after: $after
        ) { totalCount pageInfo { hasNextPage endCursor } nodes { ...RecordFindingFields } }
      }
    }
  }
`);

const SEVERITIES: Record<Severity, string> = { ERROR: "errors", WARNING: "warnings" };

function useChoice<Value extends string>(name: string, labels: Record<Value, string>) {
  const [value] = useUrlState(name, "");
  return Object.hasOwn(labels, value) ? (value as Value) : null;
}

function Filter({ name, labels }: { name: string; labels: Record<string, string> }) {
  const change = useUrlChange();
  return (
    <Select
      label={inWords(name)}
      value={useChoice(name, labels) ?? ""}
      options={[
        ["", "All"],
        ...Object.entries(labels).map(([value, label]) => [value, inWords(label)] as const),
      ]}
      onChange={(value) => change({ [name]: value || null, after: null })}
    />
  );
}

export default function DatabaseChecks({ database }: { database: string }) {
  const [rule] = useUrlState("rule", "");
  const [pattern] = useUrlState("pattern", "");
  const after = useCursor();
  const change = useUrlChange();
  const profile = useProfile();
  const severity = useChoice<Severity>("severity", SEVERITIES);
  const kind = useChoice<RecordKind>("kind", KIND_PLURALS);
  const filters = { database, profile, rule, severity, kind, pattern };
  const query = useGraphql(DatabaseAudit, { ...filters, after }, { keepPrevious: true });
  const downloading = useMutation({ mutationFn: () => downloadFindings(filters) });
  const audit = query.data?.database?.audit;
  const total = (of: "errors" | "warnings") =>
    audit?.rules.reduce((sum, counts) => sum + counts[of], 0) ?? 0;
  const chosen = audit?.rules.find((counts) => counts.rule === rule);
  const showAll = () =>
    change({ rule: null, severity: null, kind: null, pattern: null, after: null }, true);

  return (
    <div className="stack checks">
      <section className="card stack" aria-label="Findings">
        <div className="toolbar filters">
          <ProfileSelect policy={query.data?.database?.policy?.profile} />
          <Filter name="severity" labels={SEVERITIES} />
          <Filter name="kind" labels={KIND_PLURALS} />
          <span className="grow" />
          <Button
            disabled={!audit?.findings.totalCount || downloading.isPending}
            onClick={() => downloading.mutate()}
          >
            Download CSV
          </Button>
        </div>
        {downloading.error && <ErrorMessage message={downloading.error.message} />}
        {query.isPending && (
          <p className="muted">
            Every record is being checked. In a large database that takes a minute or two, once for
            each revision.
          </p>
        )}
        {rule && (
          <p className="notice toolbar">
            <span className="grow">
              <strong>{ruleName(rule)}.</strong> {chosen?.summary}
            </span>
            <Button onClick={showAll}>Show all findings</Button>
          </p>
        )}
        <Status query={query}>
          {() =>
            audit?.findings.nodes.length ? (
              <>
                <AuditList database={database} profile={profile} findings={audit.findings.nodes} />
                <Pager parameter="after" list={audit.findings} />
              </>
            ) : (
              <Empty>
                {audit?.rules.length
                  ? "No finding fits these filters."
                  : "Every record passes every check of this profile."}
              </Empty>
            )
          }
        </Status>
      </section>
      {audit && (
        <section
          className="card stack tight rule-counts"
          aria-label="Rules"
          aria-busy={query.isPlaceholderData}
        >
          <h2>
            {counted(total("errors"), "error")}, {counted(total("warnings"), "warning")}
          </h2>
          <p className="muted small">
            In {counted(audit.checked, "record")}. What most likely makes results wrong is listed
            first. An error would return a submission.
          </p>
          <ul className="plain broken-rules">
            {audit.rules.map((counts) => (
              <li key={counts.rule}>
                <Button
                  title={counts.summary}
                  aria-pressed={counts.rule === rule}
                  onClick={() =>
                    change(
                      {
                        rule: counts.rule === rule ? null : counts.rule,
                        pattern: null,
                        after: null,
                      },
                      true,
                    )
                  }
                >
                  <span>{ruleName(counts.rule)}</span>
                  <Count count={counts.errors} of="error" />
                  <Count count={counts.warnings} of="warning" />
                </Button>
              </li>
            ))}
          </ul>
        </section>
      )}
    </div>
  );
}

function Count({ count, of }: { count: number; of: "error" | "warning" }) {
  if (!count) return null;
  return (
    <span className={`badge ${of}`} title={counted(count, of)}>
      {formatCount(count)}
      <span className="visually-hidden"> {count === 1 ? of : `${of}s`}</span>
    </span>
  );
}
