import { Link } from "react-router";
import { KIND_PLURALS } from "../../entry/kinds";
import { graphql } from "../../generated";
import type { RecordFindingFieldsFragment } from "../../generated/graphql";
import { editPath, processPath, recordPath } from "../../routes/paths";
import { useMayWrite } from "../../session/access";
import { formatCount } from "../../ui/numbers";
import { useUrlChange } from "../../ui/urlState";
import { Finding } from "../Findings";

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
                <button type="button" className="summed" onClick={listAll}>
                  {label}, in {formatCount(records)} {KIND_PLURALS[kind]}
                </button>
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
