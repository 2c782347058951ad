import { expect, test } from "vitest";

const read = (files: Record<string, string>) => Object.entries(files);
const sheets = read(
  import.meta.glob(["../**/*.css", "!../graphiql/**"], {
    query: "?raw",
    import: "default",
    eager: true,
  }),
);
const code = read(
  import.meta.glob(["../**/*.{ts,tsx}", "!../generated/**"], {
    query: "?raw",
    import: "default",
    eager: true,
  }),
);

const classesIn = (text: string) => text.match(/(?<=\.)[a-z][\w-]*/g) ?? [];
const selectorsIn = (css: string) =>
  (css.replaceAll(/\/\*.*?\*\//gs, "").match(/[^{};]+(?=\{)/g) ?? [])
    .filter((selector) => !selector.includes("@"))
    .map((selector) => selector.trim());

/** The class that a rule is about: `.card` of `.card > p`, but `.sign-in` of `.card.sign-in`. */
function owners(selectors: string): string[] {
  return selectors
    .replaceAll(/\S*:has\((\.[\w-]+)\)/g, "$1")
    .replaceAll(/\([^)]*\)+/g, "")
    .split(",")
    .flatMap((selector) => classesIn(selector.trim().split(/\s/)[0] ?? "").slice(-1));
}

test("each class belongs to one folder, since all names are global", () => {
  const owned = sheets.flatMap(([path, css]) =>
    selectorsIn(css)
      .flatMap(owners)
      .map((name) => ({ name, folder: path.replace(/[^/]*$/, "") })),
  );
  const clashes = [...Map.groupBy(owned, ({ name }) => name)]
    .map(([name, places]) => [name, ...new Set(places.map(({ folder }) => folder))])
    .filter((clash) => clash.length > 2);
  expect(owned.length).toBeGreaterThan(100);
  expect(clashes).toEqual([]);
});

test("each class is used", () => {
  const words = new Set(code.flatMap(([, text]) => text.match(/[\w-]+/g) ?? []));
  const unused = sheets
    .flatMap(([, css]) => selectorsIn(css).flatMap(classesIn))
    .filter((name) => !words.has(name) && !words.has(name.replace(/^\w+(?=-row$)|\d$/, "")));
  expect(unused).toEqual([]);
});

test("index.css has every sheet", () => {
  const index = sheets.find(([path]) => path === "./index.css")?.[1];
  const absent = sheets.filter(([path]) => path !== "./index.css" && !index?.includes(`"${path}"`));
  expect(absent.map(([path]) => path)).toEqual([]);
});
