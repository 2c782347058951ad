import type { ReactNode } from "react";
import { Link } from "react-router";
import type { ShownFindingFragment } from "../../generated/graphql";
import { graphql } from "../../graphql/client";
import { inWords } from "../../lib/format";

graphql(`
  fragment ShownFinding on Finding { severity rule field label cause remedy weight }
`);

/** From this weight on, a finding says that results are probably wrong. */
const WEIGHTY = 0.6;

export function ruleName(rule: string): string {
  return inWords(rule).replace(/\b(cas|naics|unspsc|si)\b/i, (code) => code.toUpperCase());
}

interface Props {
  findings: readonly ShownFindingFragment[];
  /** Where a field can be corrected. */
  linkTo?: (field: string) => string;
}

export function Findings({ findings, linkTo }: Props) {
  return (
    <ul className="plain items">
      {findings.map((finding) => (
        <li key={`${finding.rule} ${finding.field} ${finding.label} ${finding.cause}`}>
          <Finding finding={finding}>
            {linkTo ? <Link to={linkTo(finding.field)}>{finding.label}</Link> : finding.label}
          </Finding>
        </li>
      ))}
    </ul>
  );
}

interface FindingProps {
  finding: ShownFindingFragment;
  /** Its heading. */
  children: ReactNode;
  /** What stands before its cause. */
  lead?: ReactNode;
}

export function Finding({ finding, children, lead }: FindingProps) {
  const { severity, rule, cause, remedy, weight } = finding;
  return (
    <>
      <p className="toolbar">
        <span className={`badge ${severity.toLowerCase()}`}>{inWords(severity)}</span>
        <strong>{children}</strong>
        {weight >= WEIGHTY && weight < 1 && <span className="badge">Results in doubt</span>}
        <span className="muted small">{ruleName(rule)}</span>
      </p>
      <p className="prose">
        {lead}
        {cause} <span className="muted">{remedy}</span>
      </p>
    </>
  );
}
