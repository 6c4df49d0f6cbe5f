import { readFileSync, writeFileSync } from "node:fs";
import { library } from "../../tools/build/tsup.ts";

// d3 ships only as ES modules, in hundreds of files. The few functions in use are bundled, so that the package
// loads quickly and from CommonJS too; their licences go with them.
const bundled = ["d3-array", "d3-color", "d3-format", "d3-interpolate", "d3-scale-chromatic"];

async function writeLicences(): Promise<void> {
  const licence = (name: string): string => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`;
  // A name with "licence" in it would stop pnpm from packing the project's own licence.
  writeFileSync("dist/third-party.txt", bundled.map(licence).join("\n\n"));
}

export default { ...library(), onSuccess: writeLicences };
