import { expect, test } from "vitest";
import { safeUrl } from "./safeUrl";

test.each([
  ["https://example.org/a?b", "https://example.org/a?b"],
  ["doi:10.1000/a#1", "https://doi.org/10.1000/a%231"],
  ["javascript:alert(1)", null],
  ["../report.pdf", null],
])("%s leads to %s", (text, address) => expect(safeUrl(text)).toBe(address));
