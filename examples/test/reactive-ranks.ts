// One rank of a run of the reactive strip.
import { writeFileSync } from "node:fs";
import { startPetsc } from "@dualpore/petsc";
import { reactiveStrip } from "./reactive-strip.ts";

const cluster = await startPetsc("");
writeFileSync(`${cluster.world.rank}.json`, JSON.stringify(reactiveStrip({ cluster })));
cluster.finish();
