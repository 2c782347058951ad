import { Link } from "react-router";
import type {
  EveryFindingQuery,
  EveryFindingQueryVariables,
  RecordFindingFieldsFragment,
} from "../../generated/graphql";
import { graphql, request } from "../../graphql/client";
import { type Cell, downloadCsv } from "../../lib/download";
import { formatCount } from "../../lib/format";
import { useUrlChange } from "../../lib/urlState";
import { KIND_PLURALS } from "../../records/kinds";
import { editPath, processPath, recordPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { LinkButton } from "../../ui";
import { Finding } from "./Findings";

graphql(`
  fragment RecordFindingFields on RecordFinding {
    records pattern record { kind key name detail } finding { ...ShownFinding }
  }
`);

interface Props {
  database: string;
  profile: string | null;
  findings: readonly RecordFindingFieldsFragment[];
}

export function AuditList({ database, profile, findings }: Props) {
  const mayWrite = useMayWrite(database);
  const change = useUrlChange();
  return (
    <ul className="plain items">
      {findings.map(({ record: { kind, key, name, detail }, finding, records, pattern }) => {
        const { rule, severity, field, label, cause } = finding;
        const page =
          kind === "PROCESS"
            ? processPath(database, key, "checks") + (profile ? `&profile=${profile}` : "")
            : recordPath(database, kind, key);
        const record = page ? <Link to={page}>{name}</Link> : name;
        const listAll = () => change({ rule, severity, kind, pattern, after: null }, true);
        return (
          <li key={`${kind} ${key} ${rule} ${field} ${cause}`}>
            {records > 1 ? (
              <Finding finding={finding} lead={<>Such as {record}: </>}>
                <LinkButton className="summed" onClick={listAll}>
                  {label}, in {formatCount(records)} {KIND_PLURALS[kind]}
                </LinkButton>
              </Finding>
            ) : (
              <Finding
                finding={finding}
                lead={
                  <>
                    {mayWrite ? (
                      <Link to={editPath({ database, kind, key, field })} title="Correct it">
                        {label}
                      </Link>
                    ) : (
                      label
                    )}
                    {": "}
                  </>
                }
              >
                {record} <span className="muted small">{detail}</span>
              </Finding>
            )}
          </li>
        );
      })}
    </ul>
  );
}

const EveryFinding = graphql(`
  query EveryFinding(
    $database: String!, $profile: Profile, $rule: String!, $severity: Severity,
    $kind: RecordKind, $pattern: String!, $after: String
  ) {
    database(name: $database) {
      audit(profile: $profile) {
        findings(
          rule: $rule, severity: $severity, kind: $kind, pattern: $pattern,
          each: true, first: 1000, after: $after
        ) { pageInfo { hasNextPage endCursor } nodes { ...RecordFindingFields } }
      }
    }
  }
`);

const HEADER = "Weight Severity Rule Kind Key Name Detail Field Label Cause Remedy".split(" ");

/** Downloads every finding that matches the filters as CSV, without grouping them. */
export async function downloadFindings(filters: EveryFindingQueryVariables): Promise<void> {
  const rows: Cell[][] = [];
  let after: string | null = null;
  do {
    const data: EveryFindingQuery = await request(EveryFinding, { ...filters, after });
    const page = data.database?.audit?.findings;
    for (const { record, finding } of page?.nodes ?? []) {
      const { weight, severity, rule, field, label, cause, remedy } = finding;
      const { kind, key, name, detail } = record;
      rows.push([weight, severity, rule, kind, key, name, detail, field, label, cause, remedy]);
    }
    after = page?.pageInfo.hasNextPage ? page.pageInfo.endCursor : null;
  } while (after);
  downloadCsv("findings", HEADER, rows);
}
