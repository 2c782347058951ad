import { useDatabases, VISIBILITIES } from "./access";
import { useSession } from "./session";

export function VisibilityBadge({ database }: { database: string }) {
  const { isAlone } = useSession();
  const found = useDatabases(!isAlone).data?.databases.find(({ name }) => name === database);
  if (isAlone || !found) return null;
  const isLimited = found.visibility === "PUBLIC" && found.access === "DOCUMENTATION";
  const { label, meaning } = VISIBILITIES[isLimited ? "DOCUMENTATION" : found.visibility];
  return (
    <span className="badge" title={isLimited ? "It links into a closed database." : meaning}>
      {label}
    </span>
  );
}
