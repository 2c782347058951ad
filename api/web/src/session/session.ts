import { useSyncExternalStore } from "react";
import { forgetComparison } from "../compare/lastComparison";
import type { AccountRole } from "../generated/graphql";
import { onAccessError, postJson, RequestError, send, setCsrf } from "../graphql/client";

interface SessionResponse {
  account: string | null;
  role: Lowercase<AccountRole>;
  is_alone: boolean;
  csrf: string | null;
}

interface Session {
  account: string | null;
  role: Lowercase<AccountRole>;
  /** The server has no accounts, and this is its only user. */
  isSingleUser: boolean;
  /** The session has expired. The page stays as it is, so that unsaved work is not lost. */
  hasEnded: boolean;
}

const ANONYMOUS: SessionResponse = {
  account: null,
  role: "anonymous",
  is_alone: false,
  csrf: null,
};
const SIGNED_IN = "signed in";
const SIGNED_OUT = "signed out";

let state: { session?: Session; error?: RequestError } = {};
let pendingCheck: AbortController | undefined;
const listeners = new Set<() => void>();
// All tabs share the cookie.
const tabs = new BroadcastChannel("cradlegraph.session");

function publish(next: typeof state): void {
  state = next;
  for (const listener of listeners) listener();
}

function adopt({ account, role, is_alone, csrf }: SessionResponse): void {
  pendingCheck?.abort();
  pendingCheck = undefined;
  setCsrf(csrf);
  if (state.session?.account && state.session.account !== account) forgetComparison();
  const session = { account, role, isSingleUser: is_alone, hasEnded: false };
  if (JSON.stringify(session) !== JSON.stringify(state.session)) publish({ session });
}

/** Fetches the session from the server, and updates the state if it has changed. */
export async function checkSession(): Promise<void> {
  if (pendingCheck) return;
  pendingCheck = new AbortController();
  const { signal } = pendingCheck;
  try {
    const response: SessionResponse = await (await send("/session", { signal })).json();
    const { session } = state;
    if (signal.aborted) return;
    if (session?.account && response.role === "anonymous") {
      publish({ session: { ...session, hasEnded: true } });
    } else adopt(response);
  } catch (error) {
    if (signal.aborted) return;
    if (!(error instanceof RequestError)) throw error;
    if (!state.session) publish({ error });
  } finally {
    if (pendingCheck?.signal === signal) pendingCheck = undefined;
  }
}

/** Loads the session, and looks again whenever it may have changed. */
export function watchSession(): void {
  checkSession();
  onAccessError(checkSession);
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) checkSession();
  });
  tabs.onmessage = ({ data }) => (data === SIGNED_OUT ? adopt(ANONYMOUS) : checkSession());
}

export async function signIn(credentials: { name: string; password: string }): Promise<void> {
  const response = await postJson("/session", credentials);
  adopt(await response.json());
  tabs.postMessage(SIGNED_IN);
}

export async function signOut(): Promise<void> {
  await send("/session", { method: "DELETE" });
  adopt(ANONYMOUS);
  tabs.postMessage(SIGNED_OUT);
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useSessionState = () => useSyncExternalStore(subscribe, () => state);

export function useSession(): Session {
  const { session } = useSessionState();
  if (!session) throw new Error("useSession is for what SessionGate holds.");
  return session;
}
