import { expect, test } from "vitest";
import { byModule } from "./modules";

test("scenarios get columns of their own, and a repeated figure is kept", () => {
  const gwp = { indicator: "GWP", indicatorId: "1", unit: "kg", scenario: "" };
  const { modules, rows } = byModule([
    { ...gwp, module: "D", amount: -1 },
    { ...gwp, module: "C3", scenario: "Reuse", amount: 2 },
    { ...gwp, module: "C3", scenario: "Burning", amount: null },
    { ...gwp, module: "D", amount: -4 },
  ]);
  expect(modules).toEqual(["C3 (Burning)", "C3 (Reuse)", "D"]);
  expect(rows.map(({ amounts }) => Object.fromEntries(amounts))).toEqual([
    { D: -1, "C3 (Reuse)": 2, "C3 (Burning)": null },
    { D: -4 },
  ]);
});
