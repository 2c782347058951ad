import { expect, test } from "vitest";
import { layoutSankey } from "./layout";

const LABEL = 45;
const node = (id: string, total = 0, direct = 0, remainder = 0) => ({
  id,
  total,
  direct,
  remainder,
});
const link = (source: string, target: string, value: number) => ({ source, target, value });

test("a bar holds its links, its direct part and its remainder, credits by their size", () => {
  const nodes = [node("can", 10, 3, 1), node("metal", 8, 8), node("scrap", -2, -2)];
  const links = [link("metal", "can", 8), link("scrap", "can", -2)];
  const sankey = layoutSankey(nodes, links, 600, () => LABEL);
  const [can] = sankey.nodes;
  if (!can) throw new Error("The demand is not placed.");
  const unit = can.height / 14;
  expect(sankey.links[0]?.thickness).toBeCloseTo(8 * unit);
  expect(sankey.links[1]?.thickness).toBeCloseTo(2 * unit);
  expect(can.direct.y).toBeCloseTo(can.y + 10 * unit);
  expect(can.direct.height).toBeCloseTo(3 * unit);
  expect(can.remainder.y + can.remainder.height).toBeCloseTo(can.y + can.height);
});

test("the lighter link of a loop runs back, and so does a self-loop", () => {
  const nodes = [node("power", 12, 5), node("coal", 6, 5)];
  const links = [link("coal", "power", 6), link("power", "coal", 1), link("power", "power", 1)];
  const sankey = layoutSankey(nodes, links, 600, () => LABEL);
  expect(sankey.links.map((item) => item.closesLoop)).toEqual([false, true, true]);
});

test("a demand with no burden and no suppliers is drawn", () => {
  const sankey = layoutSankey([node("water")], [], 600, () => LABEL);
  expect(sankey.height).toBeGreaterThan(LABEL);
});

test.each([1, 2, 3, 4, 5, 6])("tangle %i has every link, and no label on another", (seed) => {
  let state = seed;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const pick = (below: number) => String(Math.floor(random() * below));
  const nodes = Array.from({ length: 40 }, (_, k) => node(String(k), 1, random(), random()));
  const links = [
    ...nodes.slice(1).map((item, k) => link(item.id, pick(k + 1), random())),
    ...Array.from({ length: 120 }, () => link(pick(40), pick(40), (random() - 0.3) ** 5)),
  ];
  const sankey = layoutSankey(nodes, links, 390, () => LABEL);
  expect(sankey.links).toHaveLength(links.length);
  expect(sankey.links.map((item) => item.path).join()).not.toMatch(/NaN|Infinity/);
  for (const one of sankey.nodes) {
    expect(one.y).toBeGreaterThanOrEqual(LABEL);
    expect(one.y + one.height).toBeLessThanOrEqual(sankey.height);
    expect(one.x + sankey.labelWidth).toBeLessThanOrEqual(sankey.width);
    const near = sankey.nodes.filter(
      (other) =>
        Math.abs(other.x - one.x) < sankey.labelWidth &&
        other.y - LABEL < one.y + one.height &&
        one.y - LABEL < other.y + other.height,
    );
    expect(near).toEqual([one]);
  }
});
