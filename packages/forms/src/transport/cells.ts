import { connectedPieces, type Mesh } from "@dualpore/mesh";
import { type BlockMatrix, blockMatrix, type CsrMatrix, type CsrPattern, type Workspace } from "@dualpore/solvers";
import { integrateEach } from "../assembly/integrate.ts";
import { FormMatrix } from "../assembly/matrix.ts";
import { assembleVector } from "../assembly/vector.ts";
import { Ghosts } from "../distributed/ghosts.ts";
import type { Expression } from "../language/expression.ts";
import { mul } from "../language/operators.ts";
import { known, test, trial } from "../language/terminals.ts";
import { CELLS, type Domain, integral, type Term } from "../language/terms.ts";
import { createSpace } from "../spaces/create.ts";
import { scalarField, Unknowns } from "../spaces/field.ts";
import type { Space } from "../spaces/space.ts";

/** Exact on warped cells, with a margin for the porosity and the initial c. */
const MASS_DEGREE = 6;

/** Inverts a small symmetric positive definite matrix in place, by Gauss–Jordan. */
function invert(a: Float64Array, at: number, n: number): void {
  for (let k = 0; k < n; k++) {
    const row = at + k * n;
    const pivot = 1 / a[row + k];
    a[row + k] = 1;
    for (let j = 0; j < n; j++) a[row + j] *= pivot;
    for (let other = at; other < at + n * n; other += n) {
      if (other === row) continue;
      const factor = a[other + k];
      a[other + k] = 0;
      for (let j = 0; j < n; j++) a[other + j] -= factor * a[row + j];
    }
  }
}

/** Discontinuous functions of order 1, stored cell after cell by their values at the vertices. */
export class LinearCells {
  readonly mesh: Mesh;
  readonly workspace: Workspace;
  /** The same space with the usual numbering, site by site. */
  readonly bySite: Space;
  readonly unknowns: Unknowns;
  /** Cell k has the nodes from `offsets[k]` up to `offsets[k + 1]`. */
  readonly offsets: Int32Array;
  readonly size: number;
  readonly cellOfNode: Int32Array;
  /** The largest side of a matrix's blocks that divides every cell's count of nodes. */
  readonly blockSize: number;
  readonly c: Expression;
  readonly v: Expression;
  /** The function of each cell's first node, of its second, and so on. */
  readonly shapes: readonly Expression[];
  /** (φ c, v). */
  readonly massTerm: Term;
  /** ∫ φ ψ of each node. */
  readonly capacities: Float64Array;
  /** ∫ φ of each cell. */
  readonly poreVolumes: Float64Array;
  readonly pieces: ReturnType<typeof connectedPieces>;
  /** On a part of a mesh, what a stencil gives in these is wrong until it is updated. */
  readonly ghostCells: Ghosts;
  readonly ghostNodes: Ghosts;
  /** Each cell's dense block, one after another. */
  readonly inverseMass: Float64Array;
  private readonly mass: Float64Array;
  private readonly massOperator: BlockMatrix;
  private readonly inverseOperator: BlockMatrix;

  constructor(workspace: Workspace, mesh: Mesh, porosity: Expression) {
    this.workspace = workspace;
    this.mesh = mesh;
    this.bySite = createSpace(mesh, 1);
    const { orders, cellOffsets: offsets, nodeCount } = this.bySite;
    const field = scalarField({ ...this.bySite, cellNodes: Int32Array.from(this.bySite.cellNodes.keys()) });
    this.unknowns = new Unknowns([field]);
    this.offsets = offsets;
    this.size = nodeCount;
    this.c = trial(field);
    this.v = test(field);
    this.pieces = connectedPieces(mesh);
    this.ghostCells = Ghosts.ofCells(mesh);
    this.ghostNodes = Ghosts.ofCells(mesh, offsets);
    this.massTerm = integral({ ...CELLS, degree: MASS_DEGREE }, mul(porosity, this.c, this.v));

    const local = new Int32Array(nodeCount);
    const counts = new Set<number>();
    this.cellOfNode = new Int32Array(nodeCount);
    let entries = 0;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const n = offsets[cell + 1] - offsets[cell];
      for (let i = 0; i < n; i++) local[offsets[cell] + i] = i;
      this.cellOfNode.fill(cell, offsets[cell], offsets[cell + 1]);
      counts.add(n);
      entries += n * n;
    }
    const width = Math.max(0, ...counts);
    this.blockSize = [3, 2].find((side) => [...counts].every((n) => n % side === 0)) ?? 1;
    this.shapes = Array.from({ length: width }, (_, i) => {
      const values = new Float64Array(width).fill(1, i, i + 1);
      return known({ mesh, components: 1, orders, cellOffsets: offsets, cellNodes: local, values });
    });

    const { rowStarts, columns, values } = this.workspace.scope(() =>
      new FormMatrix(this.workspace, this.unknowns, [this.massTerm]).toCsr(),
    );
    this.mass = new Float64Array(entries);
    this.inverseMass = new Float64Array(entries);
    this.capacities = workspace.vector(nodeCount);
    this.poreVolumes = new Float64Array(mesh.cellCount);
    for (let cell = 0, at = 0; cell < mesh.cellCount; cell++) {
      const n = offsets[cell + 1] - offsets[cell];
      for (let node = offsets[cell]; node < offsets[cell + 1]; node++, at += n) {
        for (let k = rowStarts[node]; k < rowStarts[node + 1]; k++) {
          this.mass[at + local[columns[k]]] += values[k];
          this.inverseMass[at + local[columns[k]]] += values[k];
          this.capacities[node] += values[k];
        }
        this.poreVolumes[cell] += this.capacities[node];
      }
      invert(this.inverseMass, at - n * n, n);
    }
    this.massOperator = blockDiagonal(this, this.mass);
    this.inverseOperator = blockDiagonal(this, this.inverseMass);
  }

  /** Assembles forms that all couple the same nodes, on a pattern that is laid out for the first. */
  assembler(): (terms: readonly Term[]) => CsrMatrix {
    const form: Term[] = [];
    let matrix: FormMatrix | undefined;
    return (terms) => {
      form.push(...terms);
      try {
        if (matrix) matrix.reassemble();
        else matrix = new FormMatrix(this.workspace, this.unknowns, form);
        return matrix.toCsr();
      } finally {
        form.length = 0;
      }
    };
  }

  /** ∫ value ψ of each node. */
  moments(domain: Domain, value: Expression): Float64Array {
    return assembleVector(this.unknowns, [integral(domain, mul(value, this.v))]);
  }

  /** Adds ∫ integrand(ψ) over each boundary facet of the domain, for each ψ of its cell, to `shapes.length` slots. */
  addFacetMoments(domain: Domain, integrand: (shape: Expression) => Expression, out: Float64Array): void {
    const width = this.shapes.length;
    for (const [i, moments] of integrateEach(this.mesh, domain, this.shapes.map(integrand)).entries()) {
      for (const facet of domain.subset ?? moments.keys()) out[facet * width + i] += moments[facet];
    }
  }

  facetArray(): Float64Array {
    return new Float64Array(this.mesh.boundary.count * this.shapes.length);
  }

  /** Adds `factor` × moments on boundary facets to their nodes. */
  scatter(moments: Float64Array, factor: number, out: Float64Array): void {
    const { offsets } = this;
    const { cells } = this.mesh.boundary;
    for (let facet = 0; facet < cells.length; facet++) {
      let at = facet * this.shapes.length;
      for (let i = offsets[cells[facet]]; i < offsets[cells[facet] + 1]; i++) out[i] += factor * moments[at++];
    }
  }

  /** Adds `factor` × Σ (weights × c − given) over each boundary facet's slots to `out`. */
  addOutflow(weights: Float64Array, given: Float64Array, c: Float64Array, factor: number, out: Float64Array): void {
    const { offsets } = this;
    const { cells } = this.mesh.boundary;
    for (let facet = 0; facet < cells.length; facet++) {
      let at = facet * this.shapes.length;
      let sum = 0;
      for (let i = offsets[cells[facet]]; i < offsets[cells[facet] + 1]; i++, at++)
        sum += weights[at] * c[i] - given[at];
      out[facet] += factor * sum;
    }
  }

  /** Each cell's solute over its pore volume. */
  means(c: Float64Array, out: Float64Array): void {
    const { offsets, capacities, poreVolumes } = this;
    for (let cell = 0; cell < out.length; cell++) {
      out[cell] = meanOf(c, capacities, offsets[cell], offsets[cell + 1], poreVolumes[cell]);
    }
  }

  /** The mass matrix's values on a pattern that holds each cell's block. */
  massOn({ rowStarts, columns }: CsrPattern): Float64Array {
    const { offsets, mass } = this;
    const values = new Float64Array(columns.length);
    for (let cell = 0, at = 0; cell < offsets.length - 1; cell++) {
      const [first, end] = [offsets[cell], offsets[cell + 1]];
      for (let i = first; i < end; i++, at += end - first) {
        for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
          if (columns[k] >= first && columns[k] < end) values[k] = mass[at + columns[k] - first];
        }
      }
    }
    return values;
  }

  multiplyMass(x: Float64Array, out: Float64Array): void {
    this.massOperator.apply(x, out);
  }

  divideByMass(x: Float64Array, out: Float64Array): void {
    this.inverseOperator.apply(x, out);
  }
}

/** The matrix of each cell's dense block. */
function blockDiagonal({ offsets, size, blockSize: side, workspace }: LinearCells, blocks: Float64Array): BlockMatrix {
  const rows = size / side;
  const starts = new Int32Array(rows + 1);
  const indices = new Int32Array(blocks.length / side ** 2);
  const values = new Float64Array(blocks.length);
  for (let cell = 0, at = 0, entry = 0, value = 0; cell < offsets.length - 1; cell++) {
    const n = offsets[cell + 1] - offsets[cell];
    for (let top = 0; top < n; top += side) {
      for (let left = 0; left < n; left += side) indices[entry++] = (offsets[cell] + left) / side;
      for (let j = 0; j < n; j++) for (let i = top; i < top + side; i++) values[value++] = blocks[at + i * n + j];
      starts[(offsets[cell] + top) / side + 1] = entry;
    }
    at += n * n;
  }
  return blockMatrix(workspace, { rows, columns: rows, starts, indices }, values, side);
}

/** The weighted mean of c from `first` up to `end`, which is exact if c is uniform. The weights add up to `total`. */
function meanOf(c: Float64Array, weights: Float64Array, first: number, end: number, total: number): number {
  const base = c[first];
  let sum = 0;
  for (let i = first + 1; i < end; i++) sum += weights[i] * (c[i] - base);
  return base + sum / total;
}

/** out = a x + b y. */
export function blend(out: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a * x[i] + b * y[i];
}
