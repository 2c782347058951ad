import { type ReactNode, useEffect } from "react";
import { Link } from "react-router";
import { searchPath } from "../routes/paths";
import { useDatabases, VISIBILITIES } from "../session/access";
import { useSession } from "../session/session";

interface Props {
  database: string;
  kind: string;
  name: string;
  actions?: ReactNode;
  children?: ReactNode;
}

export function PageHeader({ database, kind, name, actions, children }: Props) {
  useTitle(name);
  return (
    <header className="page-header">
      <div className="stack tight">
        <nav aria-label="Breadcrumb" className="toolbar crumbs">
          <Link to={searchPath(database)}>{database}</Link>
          <DemoBadge database={database} />
          <VisibilityBadge database={database} />
          <span aria-hidden="true">/</span>
          <span>{kind}</span>
        </nav>
        <h1>{name}</h1>
        {children && <div className="toolbar meta">{children}</div>}
      </div>
      {actions}
    </header>
  );
}

export function DemoBadge({ database }: { database: string }) {
  if (database !== "demo") return null;
  return (
    <span className="badge warning" title="The demo's figures are not for use in a study.">
      Illustrative data
    </span>
  );
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Cradlegraph`;
    return () => {
      document.title = "Cradlegraph";
    };
  }, [title]);
}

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
