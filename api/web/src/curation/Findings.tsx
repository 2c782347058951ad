import { Link } from "react-router";
import { graphql } from "../generated";
import type { ShownFindingFragment } from "../generated/graphql";
import { inWords } from "../ui/words";
import "./curation.css";

graphql(`
  fragment ShownFinding on Finding { severity rule field label cause remedy }
`);

interface Props {
  findings: readonly ShownFindingFragment[];
  /** Where a field can be corrected. */
  linkTo?: (field: string) => string;
}

export function Findings({ findings, linkTo }: Props) {
  return (
    <ul className="plain items">
      {findings.map(({ severity, rule, field, label, cause, remedy }) => (
        <li key={`${rule} ${field} ${label} ${cause}`}>
          <p className="toolbar">
            <span className={`badge ${severity.toLowerCase()}`}>{inWords(severity)}</span>
            <strong>{linkTo ? <Link to={linkTo(field)}>{label}</Link> : label}</strong>
            <span className="muted small">{inWords(rule)}</span>
          </p>
          <p className="prose">
            {cause} <span className="muted">{remedy}</span>
          </p>
        </li>
      ))}
    </ul>
  );
}
