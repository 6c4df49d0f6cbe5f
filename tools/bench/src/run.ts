// npm run bench [-- PART...] prints the tables of docs/performance.md.
import { cpus, totalmem } from "node:os";
import { markdownTable } from "@dualpore/plot";
import { bandwidth } from "./bandwidth.ts";
import { growth, startup } from "./growth.ts";
import { iterations } from "./iterations.ts";
import { fingering, race, threads } from "./race.ts";
import { writeReservoir } from "./reservoir.ts";
import type { Table } from "./table.ts";

const PARTS = new Map<string, () => Table>(
  Object.entries({ race, fingering, threads, growth, startup, bandwidth, iterations }),
);

const names = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];
const unknown = names.find((name: string): boolean => !PARTS.has(name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are: ${[...PARTS.keys()].join(", ")}.`);
  process.exit(2);
}

writeReservoir();
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const name of names) {
  try {
    console.log(`\n## ${name}\n\n${markdownTable((PARTS.get(name) as () => Table)())}`);
  } catch (error) {
    console.error(
      `\n${name}: ${error instanceof Error ? error.message : error}\ndocs/performance.md says what the benchmark needs.`,
    );
    process.exitCode = 1;
  }
}
