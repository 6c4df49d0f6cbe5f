import {
  assembleVector,
  createSpace,
  type Expression,
  FormMatrix,
  known,
  type Space,
  scalarField,
  type Term,
  Unknowns,
} from "@dualpore/fem";
import { addAt, Ghosts, integrateTerms, memo, multiples, type Sites, sitesOf } from "@dualpore/fem/internal";
import { connectedPieces, fromAllRanks, type Mesh, ownsCell } from "@dualpore/mesh";
import type { ScalarMatrix, Workspace } from "@dualpore/solvers";
import { BlockDiagonal } from "@dualpore/solvers/internal";
import { SoluteEquation } from "../equation.ts";
import type { TransportModel } from "../model.ts";

/** A mesh's functions of order 1, numbered site by site and cell by cell. All its solutes share them, and so their patterns. */
const spaces = new WeakMap<Mesh, { bySite: Space; byCell: Space }>();

/** Repeats an array for each layer, with its entries `shift` greater each time. */
export function layered(array: Int32Array, layers: number, shift: number): Int32Array {
  const { length } = array;
  return layers === 1
    ? array
    : new Int32Array(layers * length).map((_, i) => array[i % length] + Math.floor(i / length) * shift);
}

/**
 * Discontinuous functions of order 1, stored cell after cell by their values at the vertices. Each concentration has a
 * layer: a copy of the mesh's cells, nodes and boundary facets, numbered after those of the layer before.
 */
export class LinearCells {
  readonly mesh: Mesh;
  /** One layer's space with the usual numbering, site by site. */
  readonly bySite: Space;
  readonly sites: Sites;
  readonly unknowns: Unknowns;
  /** Cell k has the nodes from `offsets[k]` up to `offsets[k + 1]`. */
  readonly offsets: Int32Array;
  readonly size: number;
  readonly cellOfNode: Int32Array;
  /** The number of cells in all layers. */
  readonly count: number;
  readonly isOwn: Uint8Array;
  readonly siteOfNode: Int32Array;
  readonly boundaryCells: Int32Array;
  readonly layers: number;
  readonly equation: SoluteEquation;
  /** The function of each cell's first node, of its second, and so on. */
  readonly shapes: readonly Expression[];
  /** ∫ φ ψ of each node. */
  readonly capacities: Float64Array;
  /** ∫ φ of each cell. */
  readonly poreVolumes: Float64Array;
  /** The connected pieces of the mesh, which the layers share. */
  readonly pieces: { readonly count: number; readonly pieceOfCell: Int32Array };
  /** On a part of a mesh, what a stencil gives in the ghosts is wrong until they are updated. */
  readonly ghostCells: Ghosts;
  readonly ghostNodes: Ghosts;
  readonly mass: BlockDiagonal;
  readonly inverseMass: BlockDiagonal;

  constructor(
    readonly workspace: Workspace,
    model: TransportModel,
  ) {
    const { mesh } = model;
    this.mesh = mesh;
    const { bySite, byCell: space } = memo(spaces, mesh, () => {
      const bySite = createSpace(mesh, 1);
      return { bySite, byCell: { ...bySite, cellNodes: multiples(bySite.nodeCount) } };
    });
    this.bySite = bySite;
    this.sites = sitesOf(this.bySite);
    const { orders, cellOffsets: offsets, nodeCount } = this.bySite;
    const copies = model.layers.length;
    this.layers = copies;
    this.unknowns = new Unknowns(model.layers.map(() => scalarField(space)));
    this.equation = new SoluteEquation(model, this.unknowns);
    this.count = copies * mesh.cellCount;
    this.size = copies * nodeCount;
    this.offsets = new Int32Array(this.count + 1).fill(this.size);
    this.offsets.set(layered(offsets.subarray(0, -1), copies, nodeCount));
    this.isOwn = new Uint8Array(this.count).map((_, cell) => Number(ownsCell(mesh, cell % mesh.cellCount)));
    this.siteOfNode = layered(this.sites.ofSlot, copies, this.sites.count);
    this.boundaryCells = layered(mesh.boundary.cells, copies, mesh.cellCount);
    const { count, pieceOfCell } = connectedPieces(mesh);
    this.pieces = { count, pieceOfCell: layered(pieceOfCell, copies, 0) };
    this.ghostCells = Ghosts.ofCells(mesh).repeated(copies);
    this.ghostNodes = Ghosts.ofCells(mesh, offsets).repeated(copies);

    const local = new Int32Array(nodeCount);
    const cellOfNode = new Int32Array(nodeCount);
    let width = 1;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const n = offsets[cell + 1] - offsets[cell];
      for (let i = 0; i < n; i++) local[offsets[cell] + i] = i;
      cellOfNode.fill(cell, offsets[cell], offsets[cell + 1]);
      width = Math.max(width, n);
    }
    this.cellOfNode = layered(cellOfNode, copies, mesh.cellCount);
    this.shapes = Array.from({ length: width }, (_, i) => {
      const values = new Float64Array(width).fill(1, i, i + 1);
      return known({ mesh, components: 1, orders, cellOffsets: offsets, cellNodes: local, values });
    });

    const mass = workspace.scope(() => new FormMatrix(workspace, this.unknowns, this.equation.mass).toScalar());
    this.mass = BlockDiagonal.of(workspace, mass, this.offsets);
    this.inverseMass = this.mass.inverse();
    this.capacities = workspace.vector(this.size);
    this.mass.apply(new Float64Array(this.size).fill(1), this.capacities);
    this.poreVolumes = this.cellSums(this.capacities);
  }

  /** One layer's part of an array that has them all. */
  layerOf(array: Float64Array, layer: number): Float64Array {
    const length = array.length / this.layers;
    return array.subarray(layer * length, (layer + 1) * length);
  }

  /** The sum over each cell's nodes. */
  cellSums(moments: Float64Array): Float64Array {
    const sums = new Float64Array(this.count);
    addAt(sums, this.cellOfNode, 1, moments);
    return sums;
  }

  /** Each cell's sum of some moments over its pore volume, unless all are zero on all ranks. */
  ratesOf(moments: Float64Array): Float64Array | undefined {
    if (!fromAllRanks(this.mesh, moments.some(Boolean)).includes(true)) return undefined;
    return this.cellSums(moments).map((sum, cell) => sum / this.poreVolumes[cell]);
  }

  /** For each cell, the rate at which some terms replace its solute by the other layer's, unless they never do. */
  exchangeRates(terms: readonly Term[]): Float64Array | undefined {
    return this.ratesOf(assembleVector(this.unknowns, this.equation.crossingOf(terms)));
  }

  /** The sum over this rank's own cells. */
  ownSum(ofCells: Float64Array): number {
    return ofCells.reduce((sum, value, cell) => sum + this.isOwn[cell] * value, 0);
  }

  /** Assembles the forms of one flow after another. In one layer they all couple the same nodes, and share a pattern. */
  assembler(): (terms: readonly Term[]) => ScalarMatrix {
    const { workspace, unknowns } = this;
    if (this.layers > 1) return (terms) => workspace.scope(() => new FormMatrix(workspace, unknowns, terms).toScalar());
    const form: Term[] = [];
    let matrix: FormMatrix | undefined;
    return (terms) => {
      form.push(...terms);
      try {
        if (matrix) matrix.reassemble();
        else matrix = new FormMatrix(workspace, unknowns, form);
        return matrix.toScalar();
      } finally {
        form.length = 0;
      }
    };
  }

  /** Assembles the boundary terms of a linear form facet by facet, with one slot for each of `shapes`. */
  facetMoments(terms: readonly Term[]): Float64Array {
    const { mesh, shapes, equation } = this;
    const onBoundary = terms.filter(({ domain }) => domain.kind === "boundary");
    const forms = equation.symbols.solutes.flatMap((own) =>
      shapes.map((shape) => equation.substitute(onBoundary, (solute) => ({ v: solute === own ? shape : 0 }))),
    );
    const moments = new Float64Array(this.boundaryCells.length * shapes.length);
    for (const [k, integrals] of integrateTerms(mesh, "boundary", forms).entries()) {
      const slots = this.layerOf(moments, Math.floor(k / shapes.length));
      for (let facet = 0; facet < integrals.length; facet++)
        slots[facet * shapes.length + (k % shapes.length)] = integrals[facet];
    }
    return moments;
  }

  /** Adds `factor` × moments on boundary facets to their nodes. */
  scatter(moments: Float64Array, factor: number, out: Float64Array): void {
    const { offsets, boundaryCells: cells } = this;
    for (let facet = 0; facet < cells.length; facet++) {
      let at = facet * this.shapes.length;
      for (let i = offsets[cells[facet]]; i < offsets[cells[facet] + 1]; i++) out[i] += factor * moments[at++];
    }
  }

  /** Adds `factor` × Σ (weights × c − given) over each boundary facet's slots to `out`. */
  addOutflow(weights: Float64Array, given: Float64Array, c: Float64Array, factor: number, out: Float64Array): void {
    const { offsets, boundaryCells: cells } = this;
    for (let facet = 0; facet < cells.length; facet++) {
      let at = facet * this.shapes.length;
      let sum = 0;
      for (let i = offsets[cells[facet]]; i < offsets[cells[facet] + 1]; i++, at++)
        sum += weights[at] * c[i] - given[at];
      out[facet] += factor * sum;
    }
  }

  /** A cell's solute over its pore volume. It is exact if c is uniform. */
  meanIn(c: Float64Array, cell: number): number {
    const { offsets, capacities } = this;
    const base = c[offsets[cell]];
    let sum = 0;
    for (let i = offsets[cell] + 1; i < offsets[cell + 1]; i++) sum += capacities[i] * (c[i] - base);
    return base + sum / this.poreVolumes[cell];
  }
}
