import type { Mesh } from "@dualpore/mesh";
import type { Coefficient } from "../language/coefficient.ts";
import { scalarOf } from "../language/tensors.ts";
import { coefficient } from "../language/terminals.ts";
import { byDomain, type Term } from "../language/terms.ts";
import { addAt } from "../lists.ts";
import { integrandOn, Sweep } from "./batches.ts";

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
  return sums.map((terms) => {
    const values = new Float64Array(mesh.cellCount);
    for (const { domain, integrands } of byDomain(terms.filter(({ domain }) => domain.kind === "cells"))) {
      new Sweep(mesh, { ...domain, degree: 0 }, integrands).run((batch) => {
        const scalar = scalarOf(integrandOn(batch, integrands));
        if (scalar.factor !== 0) addAt(values, batch.entities, scalar.factor, batch.math.dataOf(scalar));
      });
    }
    return values;
  });
}
