// npm run bench [-- PART... OPTION...] prints the tables of docs/reference/performance.md. See the README.
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { markdownTable } from "@dualpore/plot";
import { aquifer, gmsh, million } from "./aquifers.ts";
import { bandwidth } from "./bandwidth.ts";
import type { Settings } from "./codes.ts";
import { errors } from "./errors.ts";
import { longer, peerless, sites } from "./everyday.ts";
import { ownForm } from "./forms.ts";
import { fractures } from "./fractures.ts";
import { growth, startup } from "./growth.ts";
import { iterations } from "./iterations.ts";
import { plume } from "./plume.ts";
import { fingering, race, threads } from "./race.ts";
import { writeReservoir } from "./reservoir.ts";
import type { Table } from "./table.ts";

const PARTS = new Map<string, (settings: Settings) => Table>(
  Object.entries({
    ...{ sites, longer, peerless },
    ...{ race, fingering, threads, growth, startup, bandwidth, iterations, fractures },
    ...{ map: aquifer("map"), block: aquifer("block"), pumping: aquifer("pumping", ["primal"]), million, gmsh, plume },
    ...{ "errors-2d": errors("sheet"), "errors-3d": errors("slab") },
    ...{ poisson: ownForm("poisson", 58), elasticity: ownForm("elasticity", 40) },
  }),
);

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { small: { type: "boolean" }, family: { type: "string", multiple: true }, figures: { type: "string" } },
});
const settings: Settings = {
  small: values.small ?? false,
  families: values.family,
  figures: values.figures ?? "results/bench",
};
const names = positionals.length > 0 ? positionals : [...PARTS.keys()];
const unknown = names.find((name: string): boolean => !PARTS.has(name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are: ${[...PARTS.keys()].join(", ")}.`);
  process.exit(2);
}

writeReservoir();
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const name of names) {
  try {
    console.log(`\n## ${name}\n\n${markdownTable((PARTS.get(name) as (settings: Settings) => Table)(settings))}`);
  } catch (error) {
    console.error(
      `\n${name}: ${error instanceof Error ? error.message : error}\ntools/bench/README.md says what the benchmark needs.`,
    );
    process.exitCode = 1;
  }
}
