// Runs a list of cases on every rank, in one launch, and writes what each gave to RANK.json.
import { readFileSync, writeFileSync } from "node:fs";
import { launch } from "../src/cluster/launcher.ts";
import { runCaseFile } from "../src/node.ts";

const outcomes = {};
for (const [name, { file, set = [], out }] of Object.entries(JSON.parse(readFileSync("runs.json", "utf8")))) {
  outcomes[name] = await runCaseFile(file, { set: [...set, "solver.kind=petsc"], out }).then(
    ({ summary, mesh }) => ({ summary, heldCells: mesh.cellCount }),
    (error) => ({ error: error.name, message: error.message }),
  );
}
writeFileSync(`${launch().rank}.json`, JSON.stringify(outcomes));
