import { expect, test } from "vitest";
import { returnPath } from "./returnPath";

test.each(["/", "/account", "/process/tree?database=a&process=b%2F%2Fc"])("returns to %s", (path) =>
  expect(returnPath(path)).toBe(path),
);

test.each([
  null,
  "",
  "https://example.org/",
  "//example.org/account",
  "/\\example.org",
  "/\t/example.org",
  "/.//example.org",
  "//",
  "javascript:alert(1)",
  "/sign-in?next=/sign-in",
])("goes home in place of %j", (path) => expect(returnPath(path)).toBe("/"));
