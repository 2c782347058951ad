import { useAccess } from "../../session/access";
import { type RecordReference, Versions } from "./Versions";

/** For a page that is also shown to those who may see only documentation. */
export function VersionsIfAllowed(record: RecordReference) {
  const access = useAccess();
  return access.isPending || access.hidesNumbers(record.database) ? null : <Versions {...record} />;
}
