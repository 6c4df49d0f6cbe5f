// Runs a list of cases on every rank, in one launch, and writes what each gave to RANK.json.
import { readFileSync, writeFileSync } from "node:fs";
import { launch } from "../src/cluster/launcher.ts";
import { runCaseFile } from "../src/node.ts";

const outcomes = {};
for (const [name, run] of Object.entries(JSON.parse(readFileSync("runs.json", "utf8")))) {
  const { file, set = [], out, resume, stopAfter } = run;
  const steps = [];
  const onProgress = ({ timeStep }) => {
    if (timeStep) steps.push(timeStep.step);
    if (timeStep?.step > stopAfter) throw new Error("stopped");
    // The clock leaps, so that a checkpoint is due at every step.
    if (stopAfter) performance.now = () => 1e3 ** (3 + (timeStep?.step ?? 0));
  };
  outcomes[name] = await runCaseFile(file, { set: [...set, "solver.kind=petsc"], out, resume, onProgress }).then(
    ({ summary, mesh }) => ({ summary, heldCells: mesh.cellCount, firstStep: steps[0] }),
    (error) => ({ error: error.name, message: error.message }),
  );
  delete performance.now;
}
writeFileSync(`${launch().rank}.json`, JSON.stringify(outcomes));
