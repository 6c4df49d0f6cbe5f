import type { Mesh, NodalField } from "@dualpore/mesh";
import { takeEvery } from "../lists.ts";
import { asLagrange } from "./elements.ts";
import type { Space } from "./space.ts";

/** An unknown function in a space. */
export interface Field {
  readonly space: Space;
  /** The numbers at each node. Where the elements themselves are vectors, that is one. */
  readonly components: number;
  readonly isVector: boolean;
}

/** An unknown scalar function in a space. */
export function scalarField(space: Space): Field {
  if (space.element?.isVector) throw new RangeError(`${space.element.name} elements are vectors; use vectorField`);
  return { space, components: 1, isVector: false };
}

/** A field of up to three components, by default one for each dimension. */
export function vectorField(space: Space, components: number = space.mesh.dim): Field {
  if (space.element?.isVector) {
    if (components === space.mesh.dim) return { space, components: 1, isVector: true };
    throw new RangeError(`${space.element.name} elements have one component for each axis, not ${components}`);
  }
  if (space.isTurned) throw new RangeError("A Lagrange vector cannot be joined across periodic sides that are turned");
  if (![1, 2, 3].includes(components)) throw new RangeError(`A field has 1 to 3 components, not ${components}`);
  return { space, components, isVector: true };
}

/** The layout of a system's vector: field after field, node after node, component after component. */
export class Unknowns {
  readonly fields: readonly Field[];
  readonly mesh: Mesh;
  readonly size: number;
  private readonly offsets = new Map<Field, number>();

  constructor(fields: readonly Field[]) {
    if (!Array.isArray(fields)) throw new TypeError("The fields must be a list, even if there is only one");
    if (fields.length === 0) throw new RangeError("A system needs at least one field");
    if (new Set(fields).size < fields.length) throw new RangeError("A system cannot have the same field twice");
    this.fields = fields;
    this.mesh = fields[0].space.mesh;
    let size = 0;
    for (const field of fields) {
      const { space, components } = field;
      if (space.mesh !== this.mesh) throw new RangeError("The fields of a system must share one mesh");
      this.offsets.set(field, size);
      size += space.nodeCount * components;
    }
    this.size = size;
  }

  /** Where a field starts in a vector. */
  offsetOf(field: Field): number {
    const offset = this.offsets.get(field);
    if (offset === undefined) throw new RangeError("The field is not among these unknowns");
    return offset;
  }

  /** A field's part of a vector, as a view. */
  part(vector: Float64Array, field: Field): Float64Array {
    const offset = this.offsetOf(field);
    return vector.subarray(offset, offset + field.space.nodeCount * field.components);
  }

  /** A copy of a field's values in a solution, or of one component of them. Other elements become discontinuous Lagrange ones. */
  extract(solution: Float64Array, field: Field, component?: number): NodalField {
    const { space, components } = field;
    const { mesh, orders, cellOffsets, cellNodes, element } = space;
    const part = this.part(solution, field).subarray(0, space.realNodeCount * components);
    const own = { mesh, components, orders, cellOffsets, cellNodes, values: part };
    const whole = element ? asLagrange(space, element, part, components) : own;
    if (component === undefined) return { ...whole, values: whole.values.slice() };
    const values = new Float64Array(whole.values.length / whole.components);
    takeEvery(whole.components, whole.values.subarray(component), values);
    return { ...whole, components: 1, values };
  }
}
