// One rank of a run of the leaky strip.
import { writeFileSync } from "node:fs";
import { startPetsc } from "@dualpore/petsc";
import { leakyStrip, measured } from "./leaky-strip.ts";

const cluster = await startPetsc("");
const results = [0, 4].map((leakance) => measured(leakyStrip([24, 12], leakance, { cluster }), { cluster }));
writeFileSync(`${cluster.world.rank}.json`, JSON.stringify(results));
cluster.finish();
