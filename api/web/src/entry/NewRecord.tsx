import { Link } from "react-router";
import { editPath } from "../routes/paths";
import { RECORD_KINDS } from "./kinds";

export function NewRecordLinks({ database }: { database: string }) {
  return (
    <nav className="toolbar" aria-label={`New record in ${database}`}>
      <Link className="button" to={editPath({ database, kind: "PROCESS" })}>
        New process
      </Link>
      <span className="muted">or a new</span>
      {RECORD_KINDS.slice(1).map((kind) => (
        <Link key={kind} aria-label={`New ${kind.toLowerCase()}`} to={editPath({ database, kind })}>
          {kind.toLowerCase()}
        </Link>
      ))}
    </nav>
  );
}
