#!/usr/bin/env tsx
// Runs the app in the current folder. From the repository's root, runs those that are named, or all of them.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { ENTRY, type Figures, findApps, writeFigures } from "./app.ts";

function chosenApps(asked: string[]): string[] {
  const apps = findApps("apps");
  const unknown = asked.find((name: string): boolean => !apps.includes(name));
  if (unknown !== undefined) {
    console.error(`There is no app "${unknown}". The apps are: ${apps.join(", ")}.`);
    process.exit(2);
  }
  return (asked.length > 0 ? asked : apps).map((name: string): string => join("apps", name));
}

for (const folder of existsSync(ENTRY) ? ["."] : chosenApps(process.argv.slice(2))) {
  const start = performance.now();
  const app: { figures(): Figures | Promise<Figures> } = await import(pathToFileURL(resolve(folder, ENTRY)).href);
  const figures = await app.figures();
  writeFigures(folder, figures);
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${join(folder, "figures")}: ${Object.keys(figures).join(", ")} (${seconds} s)`);
}
