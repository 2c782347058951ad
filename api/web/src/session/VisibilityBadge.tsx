import { useDatabases, VISIBILITIES } from "./access";
import { useSession } from "./session";

export function VisibilityBadge({ database }: { database: string }) {
  const { isSingleUser } = useSession();
  const details = useDatabases(!isSingleUser).data?.databases.find(({ name }) => name === database);
  if (isSingleUser || !details) return null;
  const isLimited = details.visibility === "PUBLIC" && details.access === "DOCUMENTATION";
  const { label, meaning } = VISIBILITIES[isLimited ? "DOCUMENTATION" : details.visibility];
  return (
    <span className="badge" title={isLimited ? "It links into a closed database." : meaning}>
      {label}
    </span>
  );
}
