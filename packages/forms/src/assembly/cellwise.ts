import type { Mesh } from "@dualpore/mesh";
import type { Coefficient } from "../coefficient.ts";
import type { Expression } from "../language/expression.ts";
import { scalarOf } from "../language/tensors.ts";
import { coefficient } from "../language/terminals.ts";
import { addAt } from "../lists.ts";
import { Sweep } from "./batches.ts";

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

/** The values of some scalars in the middle of each cell. */
export function atCentres(mesh: Mesh, expressions: readonly Expression[]): Float64Array[] {
  const results = expressions.map(() => new Float64Array(mesh.cellCount));
  new Sweep(mesh, { kind: "cells", degree: 0 }, expressions).run(({ math, entities, sides }) => {
    for (const [i, out] of results.entries()) {
      const scalar = scalarOf(sides[0].value(expressions[i]).entries[0]);
      addAt(out, entities, scalar.factor, math.dataOf(scalar));
    }
  });
  return results;
}
