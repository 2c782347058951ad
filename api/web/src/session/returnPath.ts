const DUMMY_ORIGIN = "http://explorer.invalid";
const PAGE = /^\/([a-z]+(\/[a-z]+)?)?$/;

/** The address to go to after signing in. Anyone can write a link, so it is one of ours or "/". */
export function returnPath(next: string | null): string {
  if (!next?.startsWith("/") || !URL.canParse(next, DUMMY_ORIGIN)) return "/";
  const { origin, pathname, search } = new URL(next, DUMMY_ORIGIN);
  return origin === DUMMY_ORIGIN && PAGE.test(pathname) ? pathname + search : "/";
}
