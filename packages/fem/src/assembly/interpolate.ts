import { lagrangeBasis } from "@dualpore/basis";
import { cellShape, geometryOrder, type NodalField } from "@dualpore/mesh";
import { CELLS, type Domain } from "../domains/domain.ts";
import { type Group, groupsOf } from "../domains/groups.ts";
import { formatPoint, ProblemError } from "../errors.ts";
import { type Coefficient, type SamplePoints, type Sampler, sample } from "../language/coefficient.ts";
import { Expression } from "../language/expression.ts";
import { sharedScratch } from "../language/scalars.ts";
import { gatherNodes } from "../language/tables.ts";
import { multiples } from "../lists.ts";
import { memo } from "../memo.ts";
import { PiolaMap } from "../spaces/coordinates.ts";
import { signsOf } from "../spaces/elements.ts";
import { type Field, Unknowns } from "../spaces/field.ts";
import { basisIn, type ElementOnMesh, type Space } from "../spaces/space.ts";
import { valuesAtNodes } from "./at-nodes.ts";

/** One local node of some alike cells. */
interface NodeGroup extends SamplePoints {
  readonly local: number;
  /** The cells, or the boundary facets, to which the points belong. */
  readonly entities: Int32Array;
}

function nodeGroup(space: Space, { entities, sides: [{ cells }] }: Group, local: number): NodeGroup {
  const { mesh } = space;
  const { dim, coordinates, cellNodes, cellOffsets } = mesh;
  const shape = cellShape(mesh, cells[0]);
  const reference = basisIn(space, cells[0]).nodes.slice(local * dim, (local + 1) * dim);
  const { values } = lagrangeBasis(shape, geometryOrder(mesh, cells[0])).tabulate(reference);
  // A vertex must lie exactly where the mesh has it, as data may jump there.
  const weights = values.map((value) => (Math.abs(value - Math.round(value)) < 1e-12 ? Math.round(value) : value));
  const coordinate = (axis: number): Float64Array => {
    const out = new Float64Array(cells.length);
    for (let k = 0; axis < dim && k < weights.length; k++) {
      for (let e = 0; weights[k] !== 0 && e < cells.length; e++)
        out[e] += weights[k] * coordinates[cellNodes[cellOffsets[cells[e]] + k] * dim + axis];
    }
    return out;
  };
  return { cells, shape, perCell: 1, reference, coordinate, local, entities };
}

/** A space's nodes in some cells or on some boundary facets: places that no quadrature rule reaches. */
export class Nodes {
  private readonly groups: readonly NodeGroup[];

  constructor(
    private readonly space: Space,
    domain: Domain = CELLS,
  ) {
    const { mesh, orders } = space;
    this.groups = groupsOf(mesh, domain, [orders]).flatMap((group) => {
      const [{ cells, embedding }] = group.sides;
      const { size, facetNodes } = basisIn(space, cells[0]);
      const locals = embedding === undefined ? multiples(size) : facetNodes[mesh.embeddings[embedding].facet];
      return Array.from(locals, (local) => nodeGroup(space, group, local));
    });
  }

  /** Visits a coefficient's value at each node, once for each cell or facet that has it. With `path`, it must be finite. */
  forEach(
    source: Coefficient,
    visit: (value: number, node: number, entity: number, local: number) => void,
    path?: readonly string[],
  ): void {
    const { mesh, cellNodes, cellOffsets } = this.space;
    for (const group of this.groups) {
      const { cells, local, entities, coordinate } = group;
      const values = new Float64Array(cells.length);
      sample(source, group, values);
      const faulty = path ? values.findIndex((value) => !Number.isFinite(value)) : -1;
      if (path && faulty >= 0) {
        const place = formatPoint(Array.from({ length: mesh.dim }, (_, axis) => coordinate(axis)[faulty]));
        throw new ProblemError(path, `must be finite, but is ${values[faulty]} at ${place}`);
      }
      for (let e = 0; e < cells.length; e++)
        visit(values[e], cellNodes[cellOffsets[cells[e]] + local], entities[e], local);
    }
  }
}

/** Values for some nodes, with the keys that lead to them. */
export interface NodalData {
  readonly nodes: Nodes;
  readonly value: Coefficient;
  readonly path: readonly string[];
}

/** Sets some nodes to the mean of what the cells round them are given, and the space's tied nodes to match. */
export function setNodes({ ties }: Space, data: readonly NodalData[], values: Float64Array): void {
  const counts = new Int32Array(values.length);
  const include = (value: number, node: number): void => {
    values[node] = counts[node]++ === 0 ? value : values[node] + (value - values[node]) / counts[node];
  };
  for (const { nodes, value, path } of data) nodes.forEach(value, include, path);
  for (const { index, masters } of ties) {
    values[index] = 0;
    for (const [master, weight] of masters) values[index] += weight * values[master];
  }
}

/** One coefficient for each of some components, or a RangeError. */
export function componentsOf(components: number, value: Coefficient | readonly Coefficient[]): Coefficient[] {
  const parts = [value].flat();
  if (parts.length === components) return parts;
  throw new RangeError(`A field of ${components} components cannot take ${parts.length} values`);
}

/** What a field may be interpolated from: a known expression, or a coefficient for each component. */
export type FieldValue = Expression | Coefficient | readonly Coefficient[];

/** The components of an expression as coefficients, which serve the `Nodes` of this space alone. */
export function atNodesOf(space: Space, value: Expression): Sampler[] {
  return valuesAtNodes(space, value).map((values) => ({
    sample(points: SamplePoints, out: Float64Array): void {
      const { cells, local } = points as NodeGroup;
      for (let e = 0; e < cells.length; e++) out[e] = values[space.cellOffsets[cells[e]] + local];
    },
  }));
}

/** A vector's flux in the direction of each degree of freedom, as a coefficient for the `Nodes` of its space. */
function fluxesOf({ mesh }: Space, { basisOf, flips }: ElementOnMesh, parts: readonly Coefficient[]): Sampler {
  return {
    sample(points: SamplePoints, out: Float64Array): void {
      const { cells, local, shape } = points as NodeGroup;
      const basis = basisOf(shape);
      const values = parts.map(() => new Float64Array(cells.length));
      for (const [axis, part] of parts.entries()) sample(part, points, values[axis]);
      for (const [e, cell] of cells.entries()) {
        const area = new PiolaMap(mesh, cell, basis.nodes, local).area(basis.dofs[local].direction ?? []);
        out[e] = signsOf(basis, flips[cell])[local] * area.reduce((sum, x, axis) => sum + x * values[axis][e], 0);
      }
    },
  };
}

/** The values at a field's nodes of the function that equals `value` there. */
export function nodalValues({ space, components }: Field, value: FieldValue): Float64Array {
  const { element, mesh, nodeCount } = space;
  const given = value instanceof Expression ? atNodesOf(space, value) : value;
  const parts = element?.isVector
    ? [fluxesOf(space, element, componentsOf(mesh.dim, given))]
    : componentsOf(components, given);
  const nodes = new Nodes(space, space.on);
  const [all, one] = [new Float64Array(nodeCount * components), new Float64Array(nodeCount)];
  for (const [c, part] of parts.entries()) {
    if (Number.isFinite(part) && !space.on) one.fill(part as number);
    else setNodes(space, [{ nodes, value: part, path: ["value"] }], one);
    for (let node = 0; node < nodeCount; node++) all[node * components + c] = one[node];
  }
  return all;
}

/** The function of a field's space that equals `value` at its nodes. Where cells disagree on a node, it has their mean. */
export function interpolate(field: Field, value: FieldValue): NodalField {
  return new Unknowns([field]).extract(nodalValues(field, value), field);
}

/** A scalar field of order 1 as a coefficient. Its values are read at each use. */
export function linearSampler(field: NodalField): Sampler {
  const tables = new WeakMap<Float64Array, Float64Array>();
  return {
    sample({ cells, shape, reference }: SamplePoints, out: Float64Array): void {
      const basis = lagrangeBasis(shape, 1);
      const table = memo(tables, reference, () => basis.tabulate(reference).values);
      const nodes = gatherNodes(field, cells, multiples(basis.size));
      const scratch = sharedScratch();
      scratch.scope(() => out.set(scratch.applyTable(table, basis.size, scratch.gather(field.values, nodes), 1)));
    },
  };
}
