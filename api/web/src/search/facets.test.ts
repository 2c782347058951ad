import { expect, test } from "vitest";
import { hierarchy } from "./facets";

test("values nest in any order, and one whose parent is missing is not lost", () => {
  const roots = hierarchy([
    { key: "CH", parent: "RER" },
    { key: "GLO", parent: "" },
    { key: "RER", parent: "GLO" },
    { key: "US-CO", parent: "US" },
  ]);
  expect(roots.map(({ key, children }) => [key, children.map((child) => child.key)])).toEqual([
    ["GLO", []],
    ["RER", ["CH"]],
    ["US-CO", []],
  ]);
});
