import { Link } from "react-router";
import { useRecordKind } from "../../entry/kinds";
import { curationPath } from "../../routes/paths";
import { useUrlState } from "../../ui/urlState";
import { RevisionLog } from "./Log";
import { RetiredRecordList, RevisionRecords } from "./records";
import { Versions } from "./Versions";

export default function HistoryView({ database }: { database: string }) {
  const [record] = useUrlState("record", "");
  const kind = useRecordKind();
  const [revision] = useUrlState("revision", 0);

  if (!record && !revision) {
    return (
      <div className="columns">
        <RevisionLog database={database} />
        <RetiredRecordList database={database} kind={kind} />
      </div>
    );
  }
  return (
    <>
      <p>
        <Link to={curationPath(database, "history")}>Back to the log</Link>
      </p>
      {record ? (
        <Versions database={database} kind={kind} id={record} isNamed />
      ) : (
        <RevisionRecords database={database} revision={revision} />
      )}
    </>
  );
}
