import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The files of an app's `figures/` folder, by name. */
export type Figures = Record<string, string | Uint8Array>;

/** The module of an app that exports `figures(): Figures`. */
export const ENTRY = join("src", "figures.ts");

export function findApps(folder: string): string[] {
  return readdirSync(folder)
    .filter((name: string): boolean => existsSync(join(folder, name, ENTRY)))
    .sort();
}

/** Replaces what stands between `<!-- NAME.md -->` and `<!-- end -->`, so that a README shows the last run's tables. */
export function fillTables(readme: string, figures: Figures): string {
  return readme.replace(/<!-- ([\w-]+\.md) -->[\s\S]*?<!-- end -->/g, (_: string, name: string): string => {
    const table = figures[name];
    if (typeof table !== "string") throw new Error(`The README shows ${name}, which the app does not write`);
    return `<!-- ${name} -->\n${table.trim()}\n<!-- end -->`;
  });
}

export function writeFigures(app: string, figures: Figures): void {
  const folder = join(app, "figures");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, content] of Object.entries(figures)) writeFileSync(join(folder, name), content);
  const readme = join(app, "README.md");
  if (existsSync(readme)) writeFileSync(readme, fillTables(readFileSync(readme, "utf8"), figures));
}
