import type { Mesh } from "@dualpore/mesh";
import { CELLS } from "../domains/domain.ts";
import type { Coefficient } from "../language/coefficient.ts";
import { scalarOf } from "../language/tensors.ts";
import { coefficient } from "../language/terminals.ts";
import { integral, type Term } from "../language/terms.ts";
import { addAt } from "../lists.ts";
import { Sweep } from "./batches.ts";
import { integrateTerms } from "./integrate.ts";

/** The rule with which order 1 would integrate the coefficient. */
const DEGREE = 6;

/**
 * One value for each cell if the coefficient has no more at the points of a fine rule, else the coefficient itself.
 * Layers given by an expression are then sampled once, not in every pass over the mesh.
 */
export function cellwise<T extends Coefficient>(mesh: Mesh, source: T): T | Float64Array {
  if (typeof source === "number" || source instanceof Float64Array) return source;
  const sampled = coefficient(source);
  const values = new Float64Array(mesh.cellCount);
  let uniform = true;
  new Sweep(mesh, { kind: "cells", degree: DEGREE }, [sampled]).run(({ math, entities, sides }) => {
    if (!uniform) return;
    const scalar = scalarOf(sides[0].value(sampled).entries[0]);
    uniform = !math.varies(scalar);
    if (uniform) addAt(values, entities, scalar.factor, math.dataOf(scalar));
  });
  return uniform ? values : source;
}

/** The sums of some known terms over cells, in the middle of each cell. */
export function atCentres(mesh: Mesh, sums: readonly (readonly Term[])[]): Float64Array[] {
  const midpoints = sums.map((terms) =>
    terms.map(({ domain, integrand }) => integral({ ...domain, degree: 0 }, integrand)),
  );
  const [volumes, ...integrals] = integrateTerms(mesh, "cells", [[integral({ ...CELLS, degree: 0 }, 1)], ...midpoints]);
  for (const values of integrals) for (let cell = 0; cell < values.length; cell++) values[cell] /= volumes[cell];
  return integrals;
}
