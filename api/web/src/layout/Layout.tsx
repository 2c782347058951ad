import { useEffect, useRef } from "react";
import { Link, NavLink, Outlet, useLocation, useNavigationType } from "react-router";
import { lastComparison, rememberComparison } from "../compare/lastComparison";
import { useInboxSize } from "../curation/drafts/useInboxSize";
import { AnnouncedMoves } from "../links/Moves";
import { curationPath, searchPath } from "../routes/paths";
import { AccountLinks } from "../session/AccountLinks";
import { SessionExpiredNotice } from "../session/SessionExpiredNotice";
import { useSession } from "../session/session";
import { Button } from "../ui";
import { ErrorBoundary } from "./ErrorBoundary";

export function Layout() {
  const { pathname, search } = useLocation();
  const { role } = useSession();
  const waiting = useInboxSize();
  const parameters = new URLSearchParams(search);
  const database = parameters.get("database");
  const comparing = pathname === "/compare";
  useEffect(() => {
    if (comparing) rememberComparison(search);
  }, [comparing, search]);

  // Another tab or amount of one process is the same page.
  const subject = ["process", "key", "name", "id", "code"].map((name) => parameters.get(name));
  const page = JSON.stringify([pathname.split("/")[1], pathname === "/" || database, subject]);
  const main = useFocusOnNavigation(page);

  return (
    <>
      <Button className="skip" onClick={() => main.current?.focus()}>
        Skip to content
      </Button>
      <header className="masthead">
        <div>
          <Link to="/" className="brand">
            <img src="/icon.svg" alt="" width="24" height="24" />
            Cradlegraph
          </Link>
          <nav aria-label="Main">
            <Link
              to={database ? searchPath(database) : "/"}
              aria-current={pathname === "/" && "page"}
            >
              Search
            </Link>
            <Link to={comparing ? { search } : lastComparison()} aria-current={comparing && "page"}>
              Compare
            </Link>
            {database && (
              <Link
                to={curationPath(database)}
                aria-current={pathname.startsWith("/curation") && "page"}
              >
                Curation
              </Link>
            )}
            {waiting !== undefined && (
              <NavLink to="/inbox">
                Inbox {waiting > 0 && <span className="badge accent">{waiting}</span>}
              </NavLink>
            )}
            <a href="/graphql">GraphQL</a>
            {role === "administrator" && <NavLink to="/administration">Administration</NavLink>}
          </nav>
          <AccountLinks />
        </div>
      </header>
      <SessionExpiredNotice />
      <main ref={main} tabIndex={-1}>
        <ErrorBoundary key={page}>
          <AnnouncedMoves />
          <Outlet />
        </ErrorBoundary>
      </main>
    </>
  );
}

/** Scrolls to the top and moves the focus there when another page opens. */
function useFocusOnNavigation(page: string) {
  const main = useRef<HTMLElement>(null);
  const previous = useRef(page);
  const wentBack = useNavigationType() === "POP";
  useEffect(() => {
    if (previous.current === page) return;
    previous.current = page;
    main.current?.focus({ preventScroll: true });
    if (!wentBack) window.scrollTo(0, 0);
  }, [page, wentBack]);
  return main;
}
