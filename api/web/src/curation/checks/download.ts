import { graphql } from "../../generated";
import type { EveryFindingQuery, EveryFindingQueryVariables } from "../../generated/graphql";
import { request } from "../../graphql/client";
import { type Cell, downloadCsv } from "../../ui/download";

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

/** Each finding that fits the filters, with none summed up. */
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
