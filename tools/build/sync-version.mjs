// Gives the root, which packs the command alone, the version that changesets gave the packages.
import { readFileSync, writeFileSync } from "node:fs";

const [root, command] = ["../../package.json", "../../packages/dualpore/package.json"].map(
  (path) => new URL(path, import.meta.url),
);
const read = (url) => JSON.parse(readFileSync(url, "utf8"));
writeFileSync(root, `${JSON.stringify({ ...read(root), version: read(command).version }, null, 2)}\n`);
