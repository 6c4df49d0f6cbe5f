// Spaces of elements other than Lagrange's.

import { lagrangeBasis, type Shape } from "@dualpore/basis";
import { cellShape, type Mesh, type NodalField } from "@dualpore/mesh";
import { type Element, type ElementBasis, elementBasis } from "../elements/element.ts";
import { raviartThomas } from "../elements/raviart-thomas.ts";
import { multiples } from "../lists.ts";
import { memo } from "../memo.ts";
import { PiolaMap } from "./coordinates.ts";
import { slotOffsets } from "./sites.ts";
import type { ElementOnMesh, Space } from "./space.ts";

const ELEMENTS = new Map<string, Element>([["raviart-thomas", raviartThomas]]);
const bases = new WeakMap<Element, Map<string, ElementBasis>>();

/** Throws a RangeError for an element that is not known, or that does not suit the mesh. */
export function elementOn(mesh: Mesh, given: string | Element, order: number | Uint8Array): ElementOnMesh {
  const element = typeof given === "string" ? ELEMENTS.get(given) : given;
  if (typeof element?.define !== "function") {
    const names = ["lagrange", ...ELEMENTS.keys()].map((name) => `"${name}"`).join(", ");
    throw new RangeError(`The element ${JSON.stringify(given)} is not known; give ${names} or an Element of your own`);
  }
  const { name } = element;
  if (typeof order !== "number") throw new RangeError(`${name} elements need one order for all cells`);
  if (mesh.part) throw new RangeError(`${name} elements need the whole mesh in one process`);
  const known = memo(bases, element, () => new Map());
  const own = new Map<Shape, ElementBasis>();
  const basisOf = (shape: Shape): ElementBasis =>
    memo(own, shape, () => memo(known, `${shape} ${order}`, () => elementBasis(element, shape, order)));
  const isVector = mesh.cellCount > 0 && basisOf(cellShape(mesh, 0)).isVector;
  const flips = new Uint8Array(mesh.cellCount);
  const { cells, embeddings } = mesh.interior.minus;
  for (let facet = 0; isVector && facet < cells.length; facet++)
    flips[cells[facet]] |= 1 << mesh.embeddings[embeddings[facet]].facet;
  return { name, basisOf, isVector, flips };
}

/** The sign of each of a cell's functions, given its `flips`. */
export function signsOf({ size, facetNodes }: ElementBasis, flips: number): Float64Array {
  const signs = new Float64Array(size).fill(1);
  for (const [facet, nodes] of facetNodes.entries())
    for (const node of flips & (1 << facet) ? nodes : []) signs[node] = -1;
  return signs;
}

/** A function of such a space as a discontinuous Lagrange field, which equals it but for vectors on cells that are not affine. */
export function asLagrange(space: Space, element: ElementOnMesh, given: Float64Array, stride: number): NodalField {
  const { mesh, orders } = space;
  const components = element.isVector ? mesh.dim : stride;
  const cellOffsets = slotOffsets(mesh, orders);
  const values = new Float64Array(cellOffsets[mesh.cellCount] * components);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const shape = cellShape(mesh, cell);
    const basis = element.basisOf(shape);
    const own = values.subarray(cellOffsets[cell] * components, cellOffsets[cell + 1] * components);
    for (const [k, sign] of signsOf(basis, element.flips[cell]).entries()) {
      const [nodal, first] = [basis.functions[k], space.cellNodes[space.cellOffsets[cell] + k] * stride];
      for (let i = 0; i < own.length; i++) own[i] += sign * given[first + (i % stride)] * nodal[Math.floor(i / stride)];
    }
    const { nodes, size } = lagrangeBasis(shape, basis.degree);
    let map: PiolaMap | undefined;
    for (let node = 0; element.isVector && node < size; node++) {
      if (!map || !mesh.affine[cell]) map = new PiolaMap(mesh, cell, nodes, node);
      own.set(map.flux([...own.subarray(node * components, (node + 1) * components)]), node * components);
    }
  }
  return { mesh, components, orders, cellOffsets, cellNodes: multiples(cellOffsets[mesh.cellCount]), values };
}
