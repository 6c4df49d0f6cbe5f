import { referenceCell } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import { componentsOf, Nodes } from "../assembly/interpolate.ts";
import type { Domain } from "../domains/domain.ts";
import type { Coefficient } from "../language/coefficient.ts";
import { memo } from "../memo.ts";
import type { LinearConstraint } from "../spaces/constraints.ts";
import { PiolaMap } from "../spaces/coordinates.ts";
import type { Field, Unknowns } from "../spaces/field.ts";
import { basisIn, type Space } from "../spaces/space.ts";

/** A field's values on a part of the boundary. */
export interface Dirichlet {
  readonly field: Field;
  /** Boundary facets, such as `namedBoundary(mesh, "left")`. */
  readonly on: Domain;
  /** Of a vector field, the one component that is given: its number from 0, or that along the outward normal. Default: all. */
  readonly component?: number | "normal";
  /** A list for all components of a vector field. It is sampled at each solve, so it may follow a clock. */
  readonly value: Coefficient | readonly Coefficient[];
}

/** Normals whose cosine is below this meet at a corner, where each is held on its own. */
const CORNER = Math.cos(Math.PI / 5);

/** The components that a condition gives, each with its value. Throws a RangeError if they do not suit its field. */
function partsOf({ field, on, component, value }: Dirichlet): [number, Coefficient][] {
  const { space, components, isVector } = field;
  const isFlux = space.element?.isVector;
  if (isFlux && component !== "normal")
    throw new RangeError(`${space.element?.name} elements take Dirichlet values with the component "normal" alone`);
  if (component === undefined) return [...componentsOf(components, value).entries()];
  if (component === "normal") {
    if (!(isVector && (isFlux || components === space.mesh.dim) && on.kind === "boundary"))
      throw new RangeError(
        "A normal component needs boundary facets, and a vector field with one component for each axis",
      );
  } else if (!(Number.isInteger(component) && component >= 0 && component < components))
    throw new RangeError(`A field of ${components} components has no component ${JSON.stringify(component)}`);
  return [[component === "normal" ? 0 : component, componentsOf(1, value)[0]]];
}

/** The outward area vector at a node of a boundary facet, per area of the facet's reference shape. */
function areaAt(space: Space, facet: number, local: number): number[] {
  const { mesh } = space;
  const cell = mesh.boundary.cells[facet];
  const normal = referenceCell(cellShape(mesh, cell)).normals[mesh.embeddings[mesh.boundary.embeddings[facet]].facet];
  return new PiolaMap(mesh, cell, basisIn(space, cell).nodes, local).area(normal.map(Math.sign));
}

/** Whether a condition is no value of single unknowns, but one of `normalConstraints`. */
export function isOblique({ field, component }: Dirichlet): boolean {
  return component === "normal" && !field.space.element?.isVector;
}

/**
 * Each unknown that some conditions fix, with its value now. Where two meet, the later holds. A hanging node follows its
 * masters, and a periodic one passes its value to its master.
 */
export function dirichletValues(unknowns: Unknowns, conditions: readonly Dirichlet[]): Map<number, number> {
  const values = new Map<number, number>();
  for (const condition of conditions.filter((each) => !isOblique(each))) {
    const { field, on, component } = condition;
    const { space } = field;
    const [nodes, offset] = [new Nodes(space, on), unknowns.offsetOf(field)];
    const ties = new Map(space.ties.map(({ index, masters }) => [index, masters]));
    for (const [c, part] of partsOf(condition)) {
      const fix = (given: number, node: number, facet: number, local: number): void => {
        const [[master, weight] = [-1, 0], ...others] = ties.get(node) ?? [[node, 1]];
        const area = component === "normal" ? Math.hypot(...areaAt(space, facet, local)) : 1;
        if (master >= 0 && others.length === 0)
          values.set(offset + master * field.components + c, (given * area) / weight);
      };
      nodes.forEach(part, fix, ["dirichlet"]);
    }
  }
  return values;
}

/** The constraints that give normal components at nodes, but for those that the `fixed` unknowns decide. */
export function normalConstraints(
  unknowns: Unknowns,
  conditions: readonly Dirichlet[],
  fixed: ReadonlyMap<number, number>,
): Required<LinearConstraint>[] {
  // A node's normal is the mean of its facets', weighted by their areas, so that a wall as a whole lets nothing through.
  const byNode = new Map<number, { area: number[]; flow: number }[]>();
  for (const condition of conditions.filter(isOblique)) {
    const { field, on } = condition;
    const { space } = field;
    const hanging = new Set(space.ties.flatMap(({ index, masters }) => (masters.size === 1 ? [] : [index])));
    const add = (given: number, node: number, facet: number, local: number): void => {
      if (hanging.has(node)) return;
      const area = areaAt(space, facet, local);
      const size = Math.hypot(...area);
      const sides = memo(byNode, unknowns.offsetOf(field) + node * field.components, () => []);
      const same = sides.find(
        (side) =>
          area.reduce((sum, x, axis) => sum + x * side.area[axis], 0) > CORNER * size * Math.hypot(...side.area),
      );
      if (same)
        Object.assign(same, { area: area.map((x, axis) => x + same.area[axis]), flow: same.flow + given * size });
      else sides.push({ area, flow: given * size });
    };
    new Nodes(space, on).forEach(partsOf(condition)[0][1], add, ["dirichlet"]);
  }
  return [...byNode].flatMap(([first, sides]) =>
    sides.flatMap(({ area, flow }) => {
      const size = Math.hypot(...area);
      const [indices, weights] = [area.map((_, axis) => first + axis), area.map((x) => x / size)];
      const isDecided = indices.every((index, axis) => fixed.has(index) || Math.abs(weights[axis]) < 1e-9);
      return isDecided ? [] : [{ indices, weights, value: flow / size }];
    }),
  );
}
