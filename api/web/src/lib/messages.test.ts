import { expect, test } from "vitest";
import { forPage, reviveMessages } from "./messages";

const ID = "3832b763-90fe-5ed6-8e6b-98c46968c97c";

test("a message loses its ids and its commands, and keeps its names", () => {
  expect(
    forPage(`"Bench (oak), 2.5 m" (US, ${ID}) is stale. \`cradlegraph rollup refresh\` mends it.`),
  ).toBe('"Bench (oak), 2.5 m" (US) is stale.');
  expect(forPage(`"Mill" (RNA, 412) has two. Name one of "a" (${ID}) and "b" (7) by its id.`)).toBe(
    '"Mill" (RNA) has two. Name one of "a" and "b".',
  );
  expect(forPage(`It has lost members: ${ID} and ${ID}. Import them.`)).toBe(
    "It has lost members. Import them.",
  );
  expect(forPage('"Mill" (Europe, without Austria) has 2 flows ("a", "b").')).toBe(
    '"Mill" (Europe, without Austria) has 2 flows ("a", "b").',
  );
});

test("documentation is left as it is", () => {
  const text = `"Mill" (${ID})`;
  const sent = { description: text, warnings: [text], change: { system: "", description: text } };
  expect(JSON.parse(JSON.stringify(sent), reviveMessages)).toEqual({
    description: text,
    warnings: ['"Mill"'],
    change: { system: "", description: '"Mill"' },
  });
});
