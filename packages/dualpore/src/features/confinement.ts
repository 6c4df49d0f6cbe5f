// The rock is taken to be full of water. Where a solid in heads says how high it lies, a run can tell that it would not be.

import { coordinate, greaterThan, integral, known, namedBoundary, total } from "@dualpore/fem";
import { boundingBox } from "@dualpore/mesh";
import type { Feature, Run } from "../core/feature.ts";
import type { WellsSpec } from "./wells.ts";

/** A head that is this share of the solid's height below its top leaves a dry layer too thin to matter. */
const THIN = 0.02;

const BELOW_TOP =
  "The head falls below the top of the layers, where the rock is still taken to be full of water. Flows through that part are too large, and it gives up no specific yield; give waterTable: true.";

function warnOfDryScreens({ model, wells, warnings }: Run<WellsSpec>): void {
  for (const [name, { screen }] of Object.entries(model.spec.wells ?? {})) {
    const head = wells[name]?.pressure;
    if (!screen || !(head < screen[1])) continue;
    const [part, outcome] = head < screen[0] ? ["bottom", "run dry"] : ["top", "give less"];
    warnings.add(
      `The head in the well "${name}" falls below the ${part} of its screen, so a real well would ${outcome}.`,
    );
  }
}

function fallsBelowTop({ model: { mesh }, solution }: Run<WellsSpec>): boolean {
  const { min, max } = boundingBox(mesh);
  const isDry = greaterThan(coordinate(2).minus(THIN * (max[2] - min[2])), known(solution.p1));
  return total(mesh, [integral(namedBoundary(mesh, "top"), isDry)]) > 0;
}

/** Warnings of heads that are too low for confined flow. */
export const confinement = {
  start: (run) => ({
    update() {
      const { model, fields, solution, warnings } = run;
      if (model.mesh.dim < 3 || !fields.h1 || !solution || model.problem.waterTable) return;
      warnOfDryScreens(run);
      if (model.spec.mesh.layers && !warnings.has(BELOW_TOP) && fallsBelowTop(run)) warnings.add(BELOW_TOP);
    },
  }),
} satisfies Feature<WellsSpec>;
