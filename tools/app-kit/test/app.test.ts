import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { fillTables, findApps } from "../src/app.ts";

test("a README's tables are replaced, and nothing else", () => {
  const readme = "a\n<!-- x.md -->\nold\n<!-- end -->\nb\n<!-- y.md -->\n<!-- end -->\n";
  expect(fillTables(readme, { "x.md": "$&\n", "y.md": "two" })).toBe(
    "a\n<!-- x.md -->\n$&\n<!-- end -->\nb\n<!-- y.md -->\ntwo\n<!-- end -->\n",
  );
  expect(() => fillTables(readme, { "x.md": "" })).toThrow("y.md");
});

const folder = fileURLToPath(new URL("../../../apps", import.meta.url));

test.each(findApps(folder))("the README of %s shows figures that exist, and its last tables", (name) => {
  const read = (...path) => readFileSync(join(folder, name, ...path), "utf8");
  const readme = read("README.md");
  const links = [...readme.matchAll(/\]\((figures\/[^)]+)\)/g)].map(([, path]) => path);
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((path) => !existsSync(join(folder, name, path)))).toEqual([]);
  const tables = [...readme.matchAll(/<!-- (\S+\.md) -->/g)].map(([, file]) => [file, read("figures", file)]);
  expect(fillTables(readme, Object.fromEntries(tables))).toBe(readme);
});
