const ELSEWHERE = "http://explorer.invalid";
const PAGE = /^\/([a-z]+(\/[a-z]+)?)?$/;

/** The address to go to after signing in. Anyone can write a link, so it is one of ours or "/". */
export function returnPath(asked: string | null): string {
  if (!asked?.startsWith("/") || !URL.canParse(asked, ELSEWHERE)) return "/";
  const { origin, pathname, search } = new URL(asked, ELSEWHERE);
  return origin === ELSEWHERE && PAGE.test(pathname) ? pathname + search : "/";
}
