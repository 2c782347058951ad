import { Link, useLocation } from "react-router";
import { signInPath } from "../routes/paths";
import { useSession } from "./session";

/** For those who could see more by signing in. It brings them back here. */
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
