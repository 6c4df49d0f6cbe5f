import {
  assembleVector,
  CELLS,
  createSpace,
  type Domain,
  type Expression,
  FormMatrix,
  integral,
  integrateEach,
  known,
  mul,
  type Space,
  scalarField,
  type Term,
  test,
  trial,
  Unknowns,
} from "@dualpore/fem";
import { addAt, Ghosts, multiples, type Sites, sitesOf } from "@dualpore/fem/internal";
import { connectedPieces, type Mesh } from "@dualpore/mesh";
import type { CsrMatrix, Workspace } from "@dualpore/solvers";
import { BlockDiagonal } from "@dualpore/solvers/internal";

/** Exact on warped cells, with a margin for the porosity and the initial c. */
const MASS_DEGREE = 6;

/** Discontinuous functions of order 1, stored cell after cell by their values at the vertices. */
export class LinearCells {
  readonly mesh: Mesh;
  readonly workspace: Workspace;
  /** The same space with the usual numbering, site by site. */
  readonly bySite: Space;
  readonly sites: Sites;
  readonly unknowns: Unknowns;
  /** Cell k has the nodes from `offsets[k]` up to `offsets[k + 1]`. */
  readonly offsets: Int32Array;
  readonly size: number;
  readonly cellOfNode: Int32Array;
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
  readonly mass: BlockDiagonal;
  readonly inverseMass: BlockDiagonal;

  constructor(workspace: Workspace, mesh: Mesh, porosity: Expression) {
    this.workspace = workspace;
    this.mesh = mesh;
    this.bySite = createSpace(mesh, 1);
    this.sites = sitesOf(this.bySite);
    const { orders, cellOffsets: offsets, nodeCount } = this.bySite;
    const field = scalarField({ ...this.bySite, cellNodes: multiples(nodeCount) });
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
    this.cellOfNode = new Int32Array(nodeCount);
    let width = 1;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const n = offsets[cell + 1] - offsets[cell];
      for (let i = 0; i < n; i++) local[offsets[cell] + i] = i;
      this.cellOfNode.fill(cell, offsets[cell], offsets[cell + 1]);
      width = Math.max(width, n);
    }
    this.shapes = Array.from({ length: width }, (_, i) => {
      const values = new Float64Array(width).fill(1, i, i + 1);
      return known({ mesh, components: 1, orders, cellOffsets: offsets, cellNodes: local, values });
    });

    const mass = workspace.scope(() => new FormMatrix(workspace, this.unknowns, [this.massTerm]).toCsr());
    this.mass = BlockDiagonal.of(workspace, mass, offsets);
    this.inverseMass = this.mass.inverse();
    this.capacities = workspace.vector(nodeCount);
    this.mass.apply(new Float64Array(nodeCount).fill(1), this.capacities);
    this.poreVolumes = new Float64Array(mesh.cellCount);
    addAt(this.poreVolumes, this.cellOfNode, 1, this.capacities);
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
}

/** The weighted mean of c from `first` up to `end`, which is exact if c is uniform. The weights add up to `total`. */
function meanOf(c: Float64Array, weights: Float64Array, first: number, end: number, total: number): number {
  const base = c[first];
  let sum = 0;
  for (let i = first + 1; i < end; i++) sum += weights[i] * (c[i] - base);
  return base + sum / total;
}
