import { geometryOrder, isThin, type Mesh, type NodalField, type ThinCells } from "@dualpore/mesh";
import { identity, memo } from "../memo.ts";
import type { Field } from "../spaces/field.ts";
import { type Space, traceOrder } from "../spaces/space.ts";
import type { SamplePoints } from "./coefficient.ts";
import type { Expression } from "./expression.ts";
import { Geometry } from "./geometry.ts";
import { uniformJacobian } from "./jacobians.ts";
import { Arithmetic, constant, type Scalar } from "./scalars.ts";
import { gatherNodes, gatherValues, type NodeLayout, nodesInRow, type Rule, type ShapeFunctions } from "./tables.ts";
import type { Basis, Tensor } from "./tensors.ts";

/** Alike cells or facets that are evaluated together. */
export interface Batch {
  readonly mesh: Mesh;
  readonly entities: Int32Array;
  readonly math: Arithmetic;
  readonly sides: readonly Side[];
  /** The fields of the system that is being assembled. */
  readonly fields: readonly Field[];
}

/** Shape functions with their nodes in each entity of a batch. */
export interface Placed {
  readonly functions: ShapeFunctions;
  readonly nodes: Int32Array;
}

/** Node i has the value `values[i × stride + offset]`. */
interface Source {
  readonly values: Float64Array;
  readonly stride: number;
  readonly offset: number;
}

/** How far a one-sided limit is taken inside the cell, as a share of the way to its centre. */
const INSET = 1e-9;

/** The cells of a batch, or those on one side of its facets, where expressions are evaluated. */
export class Side {
  readonly mesh: Mesh;
  readonly dim: number;
  readonly math: Arithmetic;
  readonly cells: Int32Array;
  readonly rule: Rule;
  private readonly batch: Batch;
  /** A cell of the group, which has a batch's shape and orders even if the batch is empty. */
  private readonly typical: number;
  private readonly values = new Map<Expression, Tensor>();
  private readonly bases = new Map<string, Basis>();
  private readonly placements = new Map<string, Placed>();
  private readonly interpolated = new Map<string, Scalar>();
  private readonly coordinates = new Map<number, Float64Array>();
  private readonly gathered = new Map<string, Float64Array>();
  private readonly underRules = new Map<Rule, Side>();
  private mapped: Geometry | undefined;

  constructor(batch: Batch, cells: Int32Array, typical: number, rule: Rule) {
    this.batch = batch;
    this.mesh = batch.mesh;
    this.dim = batch.mesh.dim;
    this.math = batch.math;
    this.cells = cells;
    this.typical = typical;
    this.rule = rule;
  }

  value(expression: Expression): Tensor {
    return memo(this.values, expression, () => expression.definition.evaluate(this, expression.operands));
  }

  get entities(): Int32Array {
    return this.batch.entities;
  }

  ofFacet(index: number): Side {
    const { sides } = this.batch;
    if (sides.length < 2) throw new TypeError("jump, avg, plus and minus need an integral over interior facets");
    return sides[index];
  }

  /** The same cells on their own, with the points of another rule. */
  withRule(rule: Rule): Side {
    return memo(this.underRules, rule, () => {
      const sides: Side[] = [];
      const batch = { ...this.batch, sides, math: new Arithmetic(this.cells.length, rule.quadrature.size) };
      sides.push(new Side(batch, this.cells, this.typical, rule));
      return sides[0];
    });
  }

  basis(field: Field, component: number, derivative: number): Basis | undefined {
    const index = this.batch.fields.indexOf(field);
    if (index < 0) return undefined;
    return memo(this.bases, `${index} ${component} ${derivative}`, () => ({
      field,
      component,
      derivative,
      side: this,
    }));
  }

  /** The functions of a space that count here. On the coarse side of a hanging facet, virtual nodes carry the values. */
  functionsOf(space: Space, differentiated: boolean): Placed {
    const { embedding, shape } = this.rule;
    const order = space.orders[this.typical];
    const { virtualStarts, element } = space;
    if (element)
      return this.place(space, this.rule.elementFunctions(element.basisOf(shape), element.flips[this.typical]));
    if (!virtualStarts || differentiated || this !== this.batch.sides[1] || !embedding || embedding.whole) {
      return this.place(space, this.rule.functions(order, differentiated));
    }
    return memo(this.placements, `virtual ${identity(space)}`, () => {
      const functions = this.rule.traceFunctions(traceOrder(shape, embedding, order));
      const size = functions.local.length;
      const { entities } = this.batch;
      const nodes = new Int32Array(entities.length * size);
      for (let k = 0; k < nodes.length; k++) nodes[k] = virtualStarts[entities[Math.floor(k / size)]] + (k % size);
      return { functions, nodes };
    });
  }

  interpolate(field: NodalField, component: number, derivative: number): Scalar {
    // Copies of a mesh under other names share its arrays.
    if (field.mesh.cellNodes !== this.mesh.cellNodes) throw new RangeError("A known field belongs to another mesh");
    return memo(this.interpolated, `${identity(field)} ${component} ${derivative}`, () => {
      const order = field.orders[this.typical];
      const uniform =
        order === 0 || (order === 1 && derivative >= 0 && this.rule.functions(1, true).local.length === this.dim + 1);
      const source = { values: field.values, stride: field.components, offset: component };
      if (order === 0 && derivative >= 0) return constant(0);
      const functions = this.rule.functions(order, derivative >= 0);
      return { factor: 1, data: this.combine(field, functions, derivative, source, !uniform) };
    });
  }

  /** As `interpolate`, for the values at the nodes of a field whose elements are not Lagrange's. */
  interpolateIn({ space, components }: Field, values: Float64Array, component: number, derivative: number): Scalar {
    if (space.mesh.cellNodes !== this.mesh.cellNodes) throw new RangeError("A known field belongs to another mesh");
    return memo(this.interpolated, `${identity(values)} ${component} ${derivative}`, () => {
      const source = { values, stride: components, offset: component };
      return {
        factor: 1,
        data: this.combine(space, this.functionsOf(space, true).functions, derivative, source, true),
      };
    });
  }

  get geometry(): Geometry {
    this.mapped ??= new Geometry(this.math, this.rule, this.jacobian());
    return this.mapped;
  }

  /** The minus side takes the plus side's normal, so that the two cancel exactly. Two thin cells may meet at an angle. */
  get normal(): readonly Scalar[] {
    const [first] = this.batch.sides;
    if (this === first || (this.isThin && first.isThin)) return this.geometry.normal;
    return first.normal.map((part) => this.math.multiply(constant(-1), part));
  }

  /** The rule's points in each cell. With `limit`, those on a facet move just inside. */
  samplePoints(limit: boolean): SamplePoints {
    const { shape, points, quadrature, embedding } = this.rule;
    const coordinate = (axis: number): Float64Array => this.coordinate(axis, limit && embedding !== undefined);
    return { cells: this.cells, shape, perCell: quadrature.size, reference: points, coordinate };
  }

  /** Where entry `index` of a scalar's data lies. */
  placeOf(index: number, varying: boolean): ArrayLike<number> {
    const { dim } = this;
    if (!varying && !this.rule.embedding)
      return this.mesh.cellCentres.subarray(this.cells[index] * dim, (this.cells[index] + 1) * dim);
    const point = varying ? index : index * this.math.points;
    return Array.from({ length: dim }, (_, axis) => this.coordinate(axis, false)[point]);
  }

  private get isThin(): boolean {
    return this.cells.length > 0 && isThin(this.mesh, this.typical);
  }

  /** The last column of a thin cell's Jacobian, which its nodes do not give. */
  private acrossThinCells(): (Scalar | undefined)[] {
    const { dim, cells, math } = this;
    const { bulk, normals, width } = this.mesh.thin as ThinCells;
    return Array.from({ length: dim * dim }, (_, k) => {
      if (k % dim < dim - 1) return undefined;
      const data = math.array(false);
      for (let e = 0; e < cells.length; e++)
        data[e] = width * normals[(cells[e] - bulk.cellCount) * dim + Math.floor(k / dim)];
      return { factor: 1, data };
    });
  }

  private jacobian(): Scalar[] {
    const { mesh, dim, typical } = this;
    const known = this.isThin ? this.acrossThinCells() : uniformJacobian(mesh, this.cells, this.math);
    return known.map((entry, k) => {
      if (entry) return entry;
      const functions = this.rule.functions(geometryOrder(mesh, typical), true);
      const source = { values: mesh.coordinates, stride: dim, offset: Math.floor(k / dim) };
      return { factor: 1, data: this.combine(mesh, functions, k % dim, source, !mesh.affine[typical]) };
    });
  }

  private coordinate(axis: number, inset: boolean): Float64Array {
    return memo(this.coordinates, 2 * axis + Number(inset), () => {
      const { mesh, dim, math, cells } = this;
      if (axis >= dim) return math.array(true).fill(0);
      const functions = this.rule.functions(geometryOrder(mesh, this.typical), !this.rule.embedding);
      const values = this.combine(mesh, functions, -1, { values: mesh.coordinates, stride: dim, offset: axis }, true);
      for (let e = 0; inset && e < cells.length; e++) {
        const centre = mesh.cellCentres[cells[e] * dim + axis];
        // Map coordinates in the millions would swallow a fixed share.
        const share = Math.max(INSET, (256 * Number.EPSILON * Math.abs(centre)) / mesh.cellSizes[cells[e]]);
        for (let i = e * math.points; i < (e + 1) * math.points; i++) values[i] += share * (centre - values[i]);
      }
      return values;
    });
  }

  private place(layout: NodeLayout, functions: ShapeFunctions): Placed {
    return memo(this.placements, `${identity(layout.cellNodes)} ${identity(functions)}`, () => {
      return { functions, nodes: gatherNodes(layout, this.cells, functions.local) };
    });
  }

  /** One component of nodal values, or a reference derivative of it, at all points or at the first. */
  private combine(
    layout: NodeLayout,
    functions: ShapeFunctions,
    derivative: number,
    { values, stride, offset }: Source,
    varying: boolean,
  ): Float64Array {
    const { scratch } = this.math;
    const size = functions.local.length;
    const nodal = memo(
      this.gathered,
      `${identity(layout.cellNodes)} ${identity(functions)} ${identity(values)} ${offset}`,
      () => {
        const row = nodesInRow(layout, this.cells, functions.local);
        if (row) return scratch.gather(values, row, stride, offset);
        return gatherValues(
          layout,
          this.cells,
          functions.local,
          values.subarray(offset),
          stride,
          scratch.take(this.cells.length * size),
        );
      },
    );
    if (functions.atNodes || (size === 1 && !varying)) return nodal;
    const table = functions.table(derivative);
    const rowSum = derivative < 0 ? 1 : 0;
    return scratch.applyTable(
      varying ? table : table.subarray(0, size),
      size,
      nodal,
      functions.sumsToOne ? rowSum : undefined,
    );
  }
}
