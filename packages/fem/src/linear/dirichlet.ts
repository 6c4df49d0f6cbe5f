import { componentsOf, Nodes } from "../assembly/interpolate.ts";
import type { Domain } from "../domains/domain.ts";
import type { Coefficient } from "../language/coefficient.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import { freeNumbers } from "./elimination.ts";

/** A field's values on a part of the boundary. */
export interface Dirichlet {
  readonly field: Field;
  /** Boundary facets, such as `namedBoundary(mesh, "left")`. */
  readonly on: Domain;
  /** A list for a vector field. It is sampled at each solve, so it may follow a clock. */
  readonly value: Coefficient | readonly Coefficient[];
}

/** Each unknown that some conditions fix, with its value now. Where two meet, the later holds. Tied nodes follow their masters. */
export function dirichletValues(unknowns: Unknowns, conditions: readonly Dirichlet[]): Map<number, number> {
  const values = new Map<number, number>();
  for (const { field, on, value } of conditions) {
    const [nodes, free, offset] = [new Nodes(field.space, on), freeNumbers(field.space), unknowns.offsetOf(field)];
    for (const [c, part] of componentsOf(field, value).entries()) {
      const fix = (given: number, node: number): void => {
        if (free[node] >= 0) values.set(offset + node * field.components + c, given);
      };
      nodes.forEach(part, fix, ["dirichlet"]);
    }
  }
  return values;
}
