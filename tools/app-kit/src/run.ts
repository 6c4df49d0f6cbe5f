// Runs the apps that are named on the command line, or all of them.
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ENTRY, type Figures, findApps, writeFigures } from "./app.ts";

const folder = fileURLToPath(new URL("../../../apps", import.meta.url));
const apps = findApps(folder);
const asked = process.argv.slice(2);

const unknown = asked.find((name: string): boolean => !apps.includes(name));
if (unknown !== undefined) {
  console.error(`There is no app "${unknown}". The apps are: ${apps.join(", ")}.`);
  process.exit(2);
}

for (const name of asked.length > 0 ? asked : apps) {
  const start = performance.now();
  const app: { figures(): Figures | Promise<Figures> } = await import(pathToFileURL(join(folder, name, ENTRY)).href);
  const figures = await app.figures();
  writeFigures(join(folder, name), figures);
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`apps/${name}/figures: ${Object.keys(figures).join(", ")} (${seconds} s)`);
}
