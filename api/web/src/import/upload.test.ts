import { expect, test } from "vitest";
import { suggestedName } from "./upload";

test("the suggested name never adds to an existing database", () => {
  expect(suggestedName("plant 3.1.tar.gz", [])).toBe("plant 3.1");
  expect(suggestedName("demo.zip", ["demo", "demo-2"])).toBe("demo-3");
});
