import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { signInPath } from "../routes/paths";
import { useDatabases } from "./access";
import { useSession } from "./session";

/** Takes the place of content that the viewer may not see, with a link to sign in. */
export function AccessNotice({ children }: { children: ReactNode }) {
  return (
    <div className="card toolbar closed" role="note">
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <rect x="3" y="7" width="10" height="7" rx="1.5" />
        <path d="M5.25 7V4.75a2.75 2.75 0 0 1 5.5 0V7" />
      </svg>
      <p>{children}</p>
      <SignInLink />
    </div>
  );
}

/** Says that something is for a database's members. `what` is plural, and begins the text. */
export function MembersOnlyNotice({ what, database }: { what: string; database: string }) {
  const { account } = useSession();
  const details = useDatabases().data?.databases.find(({ name }) => name === database);
  return (
    <AccessNotice>
      {what} are for members of <strong>{database}</strong>
      {details?.backgrounds.length
        ? " who also belong to any closed database that it links into."
        : "."}
      {account && " An administrator can add you."}
    </AccessNotice>
  );
}

/** A link to sign in and return to this page. It is hidden from those who are signed in. */
export function SignInLink({ className = "button" }: { className?: string }) {
  const { role, hasEnded } = useSession();
  const { pathname, search } = useLocation();
  if (role !== "anonymous" && !hasEnded) return null;
  const isThere = pathname === "/sign-in";
  return (
    <Link
      className={className}
      to={isThere ? { search } : signInPath(pathname + search)}
      aria-current={isThere && "page"}
    >
      Sign in
    </Link>
  );
}
