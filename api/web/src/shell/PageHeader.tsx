import type { ReactNode } from "react";
import { Link } from "react-router";
import { searchPath } from "../routes/paths";
import { VisibilityBadge } from "../session/VisibilityBadge";
import { useTitle } from "./title";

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
