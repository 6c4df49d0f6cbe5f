// One rank of a run of the leaky strip and the dry one.
import { writeFileSync } from "node:fs";
import { startPetsc } from "@dualpore/petsc";
import { dryStrip } from "./dry-strip.ts";
import { leakyStrip, measured } from "./leaky-strip.ts";

const cluster = await startPetsc("");
const results = [0, 4].map((leakance) => measured(leakyStrip([24, 12], leakance, { cluster }), { cluster }, 0.02));
for (const family of ["dg", "primal"])
  results.push(measured(dryStrip([24, 12], { family }, { cluster }), { cluster }, 0.02));
writeFileSync(`${cluster.world.rank}.json`, JSON.stringify(results));
cluster.finish();
