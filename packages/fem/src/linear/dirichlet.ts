import { referenceCell } from "@dualpore/basis";
import { cellShape } from "@dualpore/mesh";
import { atNodesOf, componentsOf, type FieldValue, Nodes } from "../assembly/interpolate.ts";
import type { Domain } from "../domains/domain.ts";
import type { Coefficient } from "../language/coefficient.ts";
import { Expression } from "../language/expression.ts";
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
  /** A known expression, or a coefficient for each component. It is sampled at each solve, so it may follow a clock. */
  readonly value: FieldValue;
}

/** Normals whose cosine is below this meet at a corner, where each is held on its own. */
const CORNER = Math.cos(Math.PI / 5);
/** A smaller component of a unit normal is round-off. */
const ROUND_OFF = 1e-9;

/** The components that a condition gives, each with its value. Throws a RangeError if they do not suit its field. */
function partsOf({ field, on, component, value: given }: Dirichlet): [number, Coefficient][] {
  const { space, components, isVector } = field;
  const value = given instanceof Expression ? atNodesOf(space, given) : given;
  const isFlux = space.element?.isVector;
  if (isFlux && component !== "normal")
    throw new RangeError(`${space.element?.name} elements take Dirichlet values with the component "normal" alone`);
  if (component === undefined) return [...componentsOf(components, value).entries()];
  if (component === "normal") {
    if (on.kind !== "boundary")
      throw new RangeError("A normal component can be given only on the boundary of the mesh");
    if (!(isVector && (isFlux || components === space.mesh.dim)))
      throw new RangeError("A normal component needs a vector field with one component for each axis");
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
    if (!space.continuous && unknowns.fields.some((other) => other.space.element?.isVector))
      throw new RangeError(
        "In a mixed form a pressure is given by a boundary term in w·n, and not by a Dirichlet value",
      );
    let isMet = !space.on;
    const [nodes, offset] = [new Nodes(space, on), unknowns.offsetOf(field)];
    const ties = new Map(space.ties.map(({ index, masters }) => [index, masters]));
    for (const [c, part] of partsOf(condition)) {
      const fix = (given: number, node: number, facet: number, local: number): void => {
        const [[master, weight] = [-1, 0], ...others] = ties.get(node) ?? [[node, 1]];
        const area = component === "normal" ? Math.hypot(...areaAt(space, facet, local)) : 1;
        isMet ||= master >= 0;
        if (master >= 0 && others.length === 0)
          values.set(offset + master * field.components + c, (given * area) / weight);
      };
      nodes.forEach(part, fix, ["dirichlet"]);
    }
    if (!isMet) throw new RangeError("A Dirichlet value is given where its field does not live");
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
      const axes = [...area.keys()].filter((axis) => Math.abs(area[axis]) > ROUND_OFF * size);
      const [indices, weights] = [axes.map((axis) => first + axis), axes.map((axis) => area[axis] / size)];
      return indices.every((index) => fixed.has(index)) ? [] : [{ indices, weights, value: flow / size }];
    }),
  );
}
