import { useEffect } from "react";
import type { Access, Visibility } from "../generated/graphql";
import { graphql, useGraphql } from "../graphql/client";
import { checkSession, useSession } from "./session";

const VisibleDatabases = graphql(`
  query VisibleDatabases { viewer { name } databases { name access visibility backgrounds } }
`);

const LEVELS: readonly Access[] = ["NONE", "DOCUMENTATION", "NUMBERS", "WRITE", "ADMINISTER"];

export const VISIBILITIES: Record<Visibility, { label: string; meaning: string }> = {
  PUBLIC: { label: "Public", meaning: "Anyone sees the numbers, and may calculate and export." },
  DOCUMENTATION: {
    label: "Documentation only",
    meaning: "Anyone sees the documentation. The numbers are for members.",
  },
  PRIVATE: { label: "Private", meaning: "Only members see that it exists." },
};

export function allows(access: Access | undefined, needed: Access): boolean {
  return LEVELS.indexOf(access ?? "NONE") >= LEVELS.indexOf(needed);
}

export function namesWith(databases: readonly { name: string; access: Access }[], needed: Access) {
  return databases.filter(({ access }) => allows(access, needed)).map(({ name }) => name);
}

export function useDatabases(enabled = true) {
  const { account } = useSession();
  const query = useGraphql(VisibleDatabases, {}, { enabled });
  // A session that has ended gets a shorter list, and no error.
  const isAnother = query.data && query.data.viewer.name !== account;
  useEffect(() => {
    if (isAnother) checkSession();
  }, [isAnother]);
  return query;
}

/** Says what the viewer may do with each database, for display only: the server enforces it. */
export function useAccess() {
  const isAdministrator = useSession().role === "administrator";
  const { data, isPending } = useDatabases(!isAdministrator);
  const to = (database: string) =>
    isAdministrator ? "ADMINISTER" : data?.databases.find(({ name }) => name === database)?.access;
  return {
    isPending: !isAdministrator && isPending,
    /** False for an unknown database, for which the page's own query has the better message. */
    hidesNumbers: (database: string) => to(database) === "DOCUMENTATION",
    mayWrite: (database: string) => allows(to(database), "WRITE"),
  };
}

export const useMayWrite = (database: string) => useAccess().mayWrite(database);
