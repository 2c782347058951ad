import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { ErrorMessage, Loading } from "../ui";
import { checkSession, useSessionState } from "./session";

/** Waits for the session, and remounts the app with an empty cache when the viewer changes. */
export function SessionGate({ children }: { children: ReactNode }) {
  const { session, error } = useSessionState();
  if (!session) {
    return (
      <main>
        {error ? <ErrorMessage message={error.message} retry={checkSession} /> : <Loading />}
      </main>
    );
  }
  return (
    <QueryCacheProvider
      key={JSON.stringify([session.account, session.role])}
      hasEnded={session.hasEnded}
    >
      {children}
    </QueryCacheProvider>
  );
}

// "always": the server is usually on this machine, and answers when the browser is offline.
const defaultOptions = {
  queries: { retry: false, staleTime: 10_000, networkMode: "always" },
  mutations: { networkMode: "always" },
} as const;

function QueryCacheProvider({ hasEnded, children }: { hasEnded: boolean; children: ReactNode }) {
  const [queries] = useState(() => new QueryClient({ defaultOptions }));
  useEffect(() => {
    if (!hasEnded) return;
    // After signing in again, drops what was fetched without a session.
    return () => {
      queries.removeQueries({ type: "inactive" });
      queries.invalidateQueries();
    };
  }, [hasEnded, queries]);
  return <QueryClientProvider client={queries}>{children}</QueryClientProvider>;
}
