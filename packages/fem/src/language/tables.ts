import { lagrangeBasis, type Quadrature, quadrature, type Shape, type Tabulation } from "@dualpore/basis";
import { type Embedding, embedPoints, type Mesh } from "@dualpore/mesh";
import { AT_VERTICES } from "../domains/domain.ts";
import type { ElementBasis } from "../elements/element.ts";
import { multiples } from "../lists.ts";
import { identity, memo } from "../memo.ts";
import { signsOf } from "../spaces/elements.ts";

/** Some of a basis's functions at the points of a rule. */
export class ShapeFunctions {
  /** Their numbers in the basis. */
  readonly local: Int32Array;
  private readonly tabulation: Tabulation;
  private readonly points: number;
  private readonly tables: Float64Array[] = [];
  /** Whether the points are their nodes, so that the table of their values is the identity. */
  readonly atNodes: boolean;

  constructor(
    local: Int32Array,
    tabulation: Tabulation,
    points: number,
    atNodes = false,
    readonly sumsToOne = true,
  ) {
    this.atNodes = atNodes;
    this.local = local;
    this.tabulation = tabulation;
    this.points = points;
  }

  /** `[point][function]` of a reference derivative, or with -1 of the values. */
  table(derivative: number): Float64Array {
    this.tables[derivative + 1] ??= this.extract(derivative);
    return this.tables[derivative + 1];
  }

  private extract(derivative: number): Float64Array {
    const { local, points } = this;
    const { values, gradients } = this.tabulation;
    const [size, dim] = [values.length / points, gradients.length / values.length];
    const table = new Float64Array(points * local.length);
    for (let q = 0; q < points; q++) {
      for (let i = 0; i < local.length; i++) {
        const at = q * size + local[i];
        table[q * local.length + i] =
          derivative >= 0 ? gradients[at * dim + derivative] : this.atNodes ? Number(q === i) : values[at];
      }
    }
    return table;
  }
}

/** The rule that lumps a mass matrix of order 1. Its points lie just inside the vertices, as data may jump there. */
function vertexRule(shape: Shape): Quadrature {
  const { nodes, size } = lagrangeBasis(shape, 1);
  const [exact, dim] = [quadrature(shape, 2), nodes.length / size];
  const { values } = lagrangeBasis(shape, 1).tabulate(exact.points);
  const weights = new Float64Array(size).map((_, i) =>
    exact.weights.reduce((sum, w, q) => sum + w * values[q * size + i], 0),
  );
  const centre = (axis: number): number => nodes.reduce((sum, x, k) => sum + (k % dim === axis ? x / size : 0), 0);
  return { ...exact, size, weights, points: nodes.map((x, k) => x + 1e-7 * (centre(k % dim) - x)) };
}

/** A quadrature rule in a reference cell, or on a facet of it, with the bases tabulated there. */
export class Rule {
  readonly shape: Shape;
  readonly embedding: Embedding | undefined;
  readonly quadrature: Quadrature;
  /** In the cell's reference coordinates. */
  readonly points: Float64Array;
  private readonly lumps: boolean;
  private readonly nodal = new Map<number, Rule>();
  private readonly sets = new Map<string, ShapeFunctions>();
  private readonly weightedTables = new WeakMap<Float64Array, Float64Array>();
  private readonly integrals = new WeakMap<Float64Array, WeakMap<Float64Array, Float64Array>>();

  constructor(shape: Shape, embedding: Embedding | undefined, degree: number | Quadrature) {
    this.shape = shape;
    this.embedding = embedding;
    const piece = embedding?.shape ?? shape;
    this.lumps = degree === AT_VERTICES && !embedding;
    if (typeof degree !== "number") this.quadrature = degree;
    else this.quadrature = degree === AT_VERTICES ? vertexRule(piece) : quadrature(piece, degree);
    this.points = embedding ? embedPoints(embedding, this.quadrature.points) : this.quadrature.points;
  }

  /** The functions of one order whose values, or whose derivatives, are not zero here. */
  functions(order: number, differentiated: boolean): ShapeFunctions {
    const facet = differentiated || order === 0 ? undefined : this.embedding?.facet;
    return this.tabulated(this.shape, order, this.points, facet, this.lumps && order === 1 && !differentiated);
  }

  /**
   * The functions of another element. Those that are vectors have no table of values. Their "derivatives" are their
   * components, followed by the gradient of each.
   */
  elementFunctions(basis: ElementBasis, flips: number): ShapeFunctions {
    return memo(this.sets, `element ${identity(basis)} ${flips}`, () => {
      const { functions, size, isVector } = basis;
      const lagrange = lagrangeBasis(this.shape, basis.degree);
      const [given, points, dim] = [
        lagrange.tabulate(this.points),
        this.quadrature.size,
        lagrange.nodes.length / lagrange.size,
      ];
      const [components, lead] = isVector ? [dim, dim] : [1, 0];
      const width = lead + components * dim;
      const [values, gradients] = [1, width].map((count) => new Float64Array(points * size * count));
      const signs = signsOf(basis, flips);
      for (let at = 0; at < points * size; at++) {
        for (const [i, nodal] of functions[at % size].entries()) {
          const [from, c] = [Math.floor(at / size) * lagrange.size + Math.floor(i / components), i % components];
          const weight = signs[at % size] * nodal;
          (isVector ? gradients : values)[isVector ? at * width + c : at] += weight * given.values[from];
          for (let axis = 0; axis < dim; axis++)
            gradients[at * width + lead + c * dim + axis] += weight * given.gradients[from * dim + axis];
        }
      }
      return new ShapeFunctions(multiples(size), { values, gradients }, points, false, false);
    });
  }

  /** The rule whose points are the nodes of those `traceFunctions`. It is for values alone, and has no weights. */
  atNodes(order: number): Rule {
    const { shape, embedding, quadrature } = this;
    const { nodes, size } = lagrangeBasis(embedding?.shape ?? shape, order);
    const points = { ...quadrature, size, points: nodes, weights: new Float64Array(size) };
    return memo(this.nodal, order, () => new Rule(shape, embedding, points));
  }

  /** The functions of one order on the facet piece itself. */
  traceFunctions(order: number): ShapeFunctions {
    return this.tabulated(this.embedding?.shape ?? this.shape, order, this.quadrature.points, undefined);
  }

  /** A table with each point's row times that point's weight. */
  weighted(table: Float64Array): Float64Array {
    const { size, weights } = this.quadrature;
    const weigh = (value: number, k: number): number => value * weights[Math.floor((k * size) / table.length)];
    return memo(this.weightedTables, table, () => table.map(weigh));
  }

  /** The reference matrix Σ weight[q] left[q][i] right[q][j]. */
  integral(left: Float64Array, right: Float64Array): Float64Array {
    const withLeft = memo(this.integrals, left, () => new WeakMap());
    return memo(withLeft, right, () => {
      const { size, weights } = this.quadrature;
      const [rows, columns] = [left.length / size, right.length / size];
      const result = new Float64Array(rows * columns);
      for (let i = 0; i < rows; i++) {
        for (let q = 0; q < size; q++) {
          const scale = weights[q] * left[q * rows + i];
          for (let j = 0; j < columns; j++) result[i * columns + j] += scale * right[q * columns + j];
        }
      }
      return result;
    });
  }

  private tabulated(
    shape: Shape,
    order: number,
    points: Float64Array,
    facet: number | undefined,
    atNodes = false,
  ): ShapeFunctions {
    return memo(this.sets, `${shape} ${order} ${facet} ${atNodes}`, () => {
      const basis = lagrangeBasis(shape, order);
      return new ShapeFunctions(
        facet === undefined ? multiples(basis.size) : basis.facetNodes[facet],
        basis.tabulate(points),
        this.quadrature.size,
        atNodes,
      );
    });
  }
}

const cellRules = new Map<string, Rule>();
const facetRules = new WeakMap<Embedding, Map<string, Rule>>();

export function ruleFor(shape: Shape, embedding: Embedding | undefined, degree: number): Rule {
  const rules = embedding ? memo(facetRules, embedding, () => new Map()) : cellRules;
  return memo(rules, `${shape} ${degree}`, () => new Rule(shape, embedding, degree));
}

function isRun(numbers: Int32Array, first: number): boolean {
  for (let i = 0; i < numbers.length; i++) if (numbers[i] !== first + i) return false;
  return true;
}

/** The nodes that `local` picks in each of some cells, if they follow each other in the layout. */
export function nodesInRow(
  { cellOffsets, cellNodes }: NodeLayout,
  cells: Int32Array,
  local: Int32Array,
): Int32Array | undefined {
  const [from, to] = [cellOffsets[cells[0]], cellOffsets[cells[cells.length - 1] + 1]];
  const isRow = to - from === cells.length * local.length && isRun(local, 0) && isRun(cells, cells[0]);
  return isRow ? cellNodes.subarray(from, to) : undefined;
}

export type NodeLayout = Pick<Mesh, "cellOffsets" | "cellNodes">;

/** Writes the values of the nodes that `local` picks in each of some cells. */
export function gatherValues(
  { cellOffsets, cellNodes }: NodeLayout,
  cells: Int32Array,
  local: Int32Array,
  values: Float64Array,
  stride: number,
  out: Float64Array,
): Float64Array {
  const size = local.length;
  for (let e = 0; e < cells.length; e++) {
    const first = cellOffsets[cells[e]];
    for (let i = 0; i < size; i++) out[e * size + i] = values[cellNodes[first + local[i]] * stride];
  }
  return out;
}

/** The nodes that `local` picks in each of some cells. They may be a view of the layout's. */
export function gatherNodes(layout: NodeLayout, cells: Int32Array, local: Int32Array): Int32Array {
  const row = nodesInRow(layout, cells, local);
  if (row) return row;
  const { cellOffsets, cellNodes } = layout;
  const size = local.length;
  const nodes = new Int32Array(cells.length * size);
  for (let e = 0; e < cells.length; e++) {
    const first = cellOffsets[cells[e]];
    for (let i = 0; i < size; i++) nodes[e * size + i] = cellNodes[first + local[i]];
  }
  return nodes;
}
