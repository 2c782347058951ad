import { expect, test } from "vitest";
import { hierarchy, toggleFacetValue } from "./facets";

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

test("a part takes the place of its whole, and the reverse", () => {
  const parents = { RAS: "GLO", CN: "RAS", "SC-CN": "CN", DE: "RER" };
  const values = Object.entries(parents).map(([key, parent]) => ({ key, parent }));
  expect(toggleFacetValue(["RAS", "DE", "GLO"], "SC-CN", values)).toEqual(["DE", "GLO", "SC-CN"]);
  expect(toggleFacetValue(["SC-CN"], "CN", values)).toEqual(["CN"]);
  expect(toggleFacetValue(["CN", "DE"], "CN", values)).toEqual(["DE"]);
});
