import { expect, test } from "vitest";
import type { DatabaseAccessFragment, Visibility } from "../generated/graphql";
import { backgroundLimits } from "./backgroundLimits";

const ACCOUNTS = [
  { name: "admin", role: "ADMINISTRATOR" },
  { name: "both", role: "MEMBER" },
  { name: "one", role: "PROVIDER" },
] as const;

function limits(visibility: Visibility, far: Visibility, members: string[]) {
  const study: DatabaseAccessFragment = {
    name: "study",
    visibility,
    members,
    backgrounds: ["near"],
  };
  const databases: DatabaseAccessFragment[] = [
    study,
    { name: "near", visibility: "PUBLIC", members: [], backgrounds: ["far"] },
    { name: "far", visibility: far, members: ["both"], backgrounds: [] },
  ];
  return backgroundLimits(study, databases, ACCOUNTS).map((limit) => [
    limit.background.name,
    limit.limitsOthers,
    limit.members,
  ]);
}

test("a closed background limits strangers through an open one", () => {
  expect(limits("PUBLIC", "DOCUMENTATION", [])).toEqual([["far", true, []]]);
  expect(limits("DOCUMENTATION", "PRIVATE", [])).toEqual([["far", true, []]]);
  expect(limits("DOCUMENTATION", "DOCUMENTATION", ["both"])).toEqual([]);
});

test("it limits the members who are neither its own nor administrators", () => {
  expect(limits("PRIVATE", "PRIVATE", ["admin", "both", "one"])).toEqual([["far", false, ["one"]]]);
  expect(limits("PRIVATE", "PUBLIC", ["one"])).toEqual([]);
});
