import { expect, test } from "vitest";
import { type Branch, deepestPaths, treeRows, withAncestors } from "./rows";

const branch = (path: string, total: number, direct: number, remainder = 0, hidden = 0): Branch => {
  const depth = path ? path.split("/").length : 0;
  return { path, depth, total, direct, remainder, hidden };
};
const root = branch("", 10, 2, 1, 3);
const steel = branch("a", 11, 5, 6, 1);
const scrap = branch("b", -4, -4);

test("an open node is followed by its direct part, its children and its remainder", () => {
  const rows = treeRows(root, new Map([["", [root, steel, scrap]]]));
  expect(rows.map((row) => [row.id, row.level, row.value, row.expanded])).toEqual([
    ["product:", 0, 10, true],
    ["direct:", 1, 2, undefined],
    ["product:a", 1, 11, false],
    ["product:b", 1, -4, undefined],
    ["remainder:", 1, 1, false],
  ]);
});

test("a branch stays whole until its children have come", () => {
  const opened = new Map([
    ["", [root, steel]],
    ["a", undefined],
  ]);
  expect(treeRows(root, opened)[2]).toMatchObject({ value: 11, expanded: false, loading: true });
});

test("the tips of the open branches restore them all", () => {
  expect(deepestPaths(["", "a", "a/b", "ab"])).toEqual(["a/b", "ab"]);
  expect(withAncestors(["a/b", "ab"])).toEqual(["", "a", "a/b", "ab"]);
});
