const UUID = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}";
// The server writes a record as `"name" (location, id)`, or `"name" (id)`.
const LABEL = new RegExp(`" \\((?:([^"]*?), )?(?:[^\\s(),"]*${UUID}[^\\s(),"]*|\\d+)\\)`, "gi");
const KEY = `[^\\s(),"]*${UUID}[^\\s(),."]*`;
const LISTED_KEYS = new RegExp(`: ${KEY}(?:(?:,| and) ${KEY})*(?: and [\\d,]+ more)?(?=\\.)`, "gi");
const COMMAND = /(?<=\.) [^."]*`cradlegraph [^`]*`[^.]*\./g;

/** Takes out of a server's message what is for a terminal: ids, and sentences with a command. */
export function forPage(message: string): string {
  return message
    .replace(LABEL, (_, location) => (location ? `" (${location})` : '"'))
    .replace(LISTED_KEYS, "")
    .replace(" by its id.", ".")
    .replace(COMMAND, "");
}

/** A reviver for `JSON.parse` that words the messages in a response for a page. */
export function reviveMessages(this: object, key: string, value: unknown): unknown {
  if (key === "warnings" && Array.isArray(value)) return [...new Set(value.map(forPage))];
  const isChange = key === "description" && "system" in this;
  const isMessage = isChange || key === "message" || key === "problem";
  return isMessage && typeof value === "string" ? forPage(value) : value;
}
