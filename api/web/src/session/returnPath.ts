const DUMMY_ORIGIN = "http://explorer.invalid";
const PAGE = /^\/([a-z]+(\/[a-z]+)?)?$/;

/** Validates the URL to go to after signing in. Any that is not the app's own becomes "/". */
export function returnPath(next: string | null): string {
  if (!next?.startsWith("/") || !URL.canParse(next, DUMMY_ORIGIN)) return "/";
  const { origin, pathname, search } = new URL(next, DUMMY_ORIGIN);
  return origin === DUMMY_ORIGIN && PAGE.test(pathname) ? pathname + search : "/";
}
