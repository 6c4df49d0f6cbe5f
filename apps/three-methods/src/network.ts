// A network of a `FlowProblem`, as the unknowns and the data of the mixed form.
import {
  BOUNDARY_FACETS,
  boundaryValue,
  coefficient,
  type Dirichlet,
  type Domain,
  type Expression,
  type Field,
  namedBoundary,
  type Space,
  scalarField,
  vectorField,
} from "@dualpore/fem";
import type { Network } from "@dualpore/porous";

export interface Given {
  readonly on: Domain;
  readonly value: Expression;
}

export interface MixedNetwork {
  readonly velocity: Field;
  readonly pressure: Field;
  readonly permeability: Expression;
  /** Given pressures are terms of the form, and given velocities are held. */
  readonly pressures: readonly Given[];
  readonly velocities: readonly Dirichlet[];
}

export function mixedNetwork({ permeability, boundary = {} }: Network, fluxes: Space, scalars: Space): MixedNetwork {
  if (typeof permeability === "object" && !(permeability instanceof Float64Array) && "length" in permeability)
    throw new RangeError("The mixed form takes a scalar permeability");
  const { mesh } = fluxes;
  const { rest = { normalVelocity: 0 }, ...named } = boundary;
  const sides = Object.keys(named).map((name: string): Domain => namedBoundary(mesh, name));
  const taken = new Set(sides.flatMap(({ subset }: Domain): number[] => Array.from(subset ?? [])));
  const others = Int32Array.from(mesh.boundary.cells.keys()).filter((facet: number): boolean => !taken.has(facet));

  const velocity = vectorField(fluxes);
  const pressures: Given[] = [];
  const velocities: Dirichlet[] = [];
  for (const [i, condition] of [...Object.values(named), rest].entries()) {
    const on = sides[i] ?? { ...BOUNDARY_FACETS, subset: others };
    if ("pressure" in condition) pressures.push({ on, value: boundaryValue(condition.pressure) });
    else velocities.push({ field: velocity, on, component: "normal", value: condition.normalVelocity });
  }
  return { velocity, pressure: scalarField(scalars), permeability: coefficient(permeability), pressures, velocities };
}
