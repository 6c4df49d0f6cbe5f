import { add, assembleVector, dot, grad, integral, minusSide, mul, neg, plusSide, sub, type Term } from "@dualpore/fem";
import { addAt, indicesWhere, totalOverRanks } from "@dualpore/fem/internal";
import { maxOverRanks, ownsCell } from "@dualpore/mesh";
import type { BlockMatrix, CsrMatrix } from "@dualpore/solvers";
import { type ConservedFlux, conservedFlux } from "../fluxes/flux.ts";
import type { FlowSolution } from "../problem/problem.ts";
import type { LinearCells } from "./cells.ts";
import { type ImbalanceTree, requireBalance } from "./imbalance.ts";
import {
  type FlowPiece,
  flowPieces,
  givenValue,
  negativePart,
  positivePart,
  sinksOf,
  type TransportModel,
} from "./model.ts";
import type { Ledger } from "./problem.ts";
import { rateMatrix } from "./rate-matrix.ts";

/** The solute that sources and the boundary bring at one time. */
export interface Supply {
  /** Moments of all of it, by node. */
  readonly total: Float64Array;
  /** Moments of what comes through the boundary, by facet. */
  readonly entering: Float64Array;
  /** The rate at which it changes c. */
  readonly rates: Float64Array;
  /** This rank's nodes that it reaches, or that are diluted. */
  readonly nodes: Int32Array;
  /** ∫ s. */
  readonly sourced: number;
}

/**
 * The largest share of a node's fluid that a sub-step may replace. Up to 1, a cell's new mean is a weighted mean of
 * old values; Heun's method is linearly stable up to 2/3.
 */
const COURANT = 0.6;

/** φ ∂c/∂t = −div(u c) − (sinks) c, by upwind DG with the conserved flux. */
function upwindTerms({ c, v }: LinearCells, flux: ConservedFlux, pieces: readonly FlowPiece[]): Term[] {
  const [macro, micro] = flux.networks;
  const across = add(macro.onFacets, micro.onFacets);
  const upwind = sub(mul(positivePart(across), plusSide(c)), mul(negativePart(across), minusSide(c)));
  return [
    integral(flux.cells, mul(c, dot(add(macro.inCells, micro.inCells), grad(v)))),
    integral(flux.facets, mul(upwind, sub(minusSide(v), plusSide(v)))),
    ...sinksOf(flux).map(({ domain, taken }) => integral(domain, neg(taken(c.times(v))))),
    ...pieces
      .filter(({ part }) => part.given !== "flux")
      .map(({ domain, outward }) => integral(domain, neg(mul(positivePart(outward), c, v)))),
  ];
}

/** All that one flow field does to the solute, as arrays. */
export class Advection {
  /** Moments of the fluid that brings no solute but what `Supply` gives, by node. */
  readonly dilution: Float64Array;
  /** The part of it that comes through the boundary, by facet. */
  readonly entering: Float64Array;
  /** For each cell, the fastest rate at which a node's fluid is replaced. */
  readonly rates: Float64Array;
  readonly longestStep: number;
  private readonly flux: ConservedFlux;
  private readonly pieces: readonly FlowPiece[];
  private readonly matrix: BlockMatrix;
  /** Moments of the fluid that takes its solute out through the boundary, by facet. */
  private readonly leaving: Float64Array;
  /** The same for sinks, by node. */
  private readonly taken: Float64Array;
  private readonly hasSinks: boolean;

  constructor(
    private readonly model: TransportModel,
    private readonly cells: LinearCells,
    tree: ImbalanceTree,
    assemble: (terms: readonly Term[]) => CsrMatrix,
    flow: FlowSolution,
  ) {
    this.flux = conservedFlux(flow);
    this.pieces = flowPieces(model, this.flux);
    const upwind = assemble(upwindTerms(cells, this.flux, this.pieces));
    const sinks = sinksOf(this.flux);
    this.dilution = assembleVector(
      cells.unknowns,
      sinks.map(({ domain, brought }) => integral(domain, brought(cells.v))),
    );
    this.taken = assembleVector(
      cells.unknowns,
      sinks.map(({ domain, taken }) => integral(domain, taken(cells.v))),
    );
    this.entering = cells.facetArray();
    this.leaving = cells.facetArray();
    for (const { part, domain, outward } of this.pieces) {
      // Where the solute's flux is given, fluid that leaves takes none of its own accord.
      const inward = part.given === "flux" ? neg(outward) : negativePart(outward);
      const out = positivePart(outward);
      cells.addFacetMoments(domain, (shape) => mul(inward, shape), this.entering);
      if (part.given === "flux") continue;
      cells.addFacetMoments(domain, (shape) => mul(out, shape), this.leaving);
    }
    cells.scatter(this.entering, 1, this.dilution);
    const { extraExits, surplus, ofCells } = this.balance(upwind, flow);
    this.rates = this.replacementRates(upwind, extraExits, tree.route(ofCells));
    this.matrix = rateMatrix(cells, { upwind, extraExits, surplus, inflows: tree.inflows() });
    this.hasSinks = maxOverRanks(model.mesh, Number(this.taken.some(Boolean))) > 0;
    cells.ghostCells.update(this.rates);
    const fastest = this.rates.reduce((most, rate) => Math.max(most, rate), 0);
    this.longestStep = COURANT / maxOverRanks(model.mesh, fastest);
  }

  supplyAt(time: number): Supply {
    const { cells } = this;
    const total = cells.moments(this.flux.sourceCells, this.model.source(time));
    const sourced = cells.ghostNodes.sum(total);
    const entering = cells.facetArray();
    for (const { part, domain, outward } of this.pieces) {
      if (part.given === "free") continue;
      const value = givenValue(part, time);
      const inward = part.given === "flux" ? neg(value) : mul(negativePart(outward), value);
      cells.addFacetMoments(domain, (shape) => mul(inward, shape), entering);
    }
    cells.scatter(entering, 1, total);
    const rates = new Float64Array(cells.size);
    cells.inverseMass.apply(total, rates);
    const isReached = (i: number): boolean =>
      (total[i] !== 0 || rates[i] !== 0 || this.dilution[i] !== 0) && ownsCell(cells.mesh, cells.cellOfNode[i]);
    return { total, entering, rates, nodes: indicesWhere(cells.size, isReached), sourced };
  }

  /** The change of c in a forward Euler step, added to `plus` if there is one, which may be `out`. */
  change(c: Float64Array, { nodes, rates }: Supply, step: number, out: Float64Array, plus?: Float64Array): void {
    this.matrix.multiply(c, out, { scale: step, plus });
    for (let k = 0; k < nodes.length; k++) out[nodes[k]] += step * rates[nodes[k]];
  }

  /** Books what comes and goes in such a step. */
  book(c: Float64Array, supply: Supply, step: number, ledger: Ledger): void {
    this.cells.addOutflow(this.leaving, supply.entering, c, step, ledger.outflow);
    ledger.supplied += step * supply.sourced;
    if (this.hasSinks) ledger.withdrawn += step * this.cells.ghostNodes.dot(this.taken, c);
  }

  /** Gives back its memory in the workspace. */
  free(): void {
    this.matrix.free({ pattern: true });
  }

  /**
   * Makes every piece balance to round-off by `extraExits`, which it adds to the sinks and the outflow. Each node, and
   * each cell, is then left with a surplus.
   */
  private balance(
    { size, rowStarts, values }: CsrMatrix,
    flow: FlowSolution,
  ): Record<"extraExits" | "surplus" | "ofCells", Float64Array> {
    const { taken, leaving, cells } = this;
    const { offsets, capacities, mesh, pieces } = cells;
    const surplus = this.dilution.slice();
    const extraExits = new Float64Array(size);
    for (let i = 0; i < size; i++) for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) surplus[i] += values[k];
    const ofCells = new Float64Array(mesh.cellCount);
    addAt(ofCells, cells.cellOfNode, 1, surplus);
    requireBalance(flow, ofCells);
    const exits = taken.slice();
    cells.scatter(leaving, 1, exits);
    const [net, exit, volume] = [surplus, exits, capacities].map((nodal) => {
      const sums = new Float64Array(pieces.count);
      for (let cell = 0; cell < mesh.cellCount; cell++) {
        if (!ownsCell(mesh, cell)) continue;
        for (let i = offsets[cell]; i < offsets[cell + 1]; i++) sums[pieces.pieceOfCell[cell]] += nodal[i];
      }
      totalOverRanks(mesh, sums);
      return sums;
    });
    // A piece's net surplus leaves where its fluid does. If none does, the surplus is round-off, and leaves evenly.
    const shares = net.map((sum, p) => (Math.abs(sum) < exit[p] / 2 ? sum / exit[p] : 0));
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const piece = pieces.pieceOfCell[cell];
      const even = shares[piece] === 0 ? net[piece] / volume[piece] : 0;
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
        extraExits[i] = shares[piece] * exits[i] + even * capacities[i];
        taken[i] += shares[piece] * taken[i] + even * capacities[i];
        surplus[i] -= extraExits[i];
        ofCells[cell] -= extraExits[i];
      }
    }
    for (let at = 0; at < leaving.length; at++) {
      leaving[at] *= 1 + shares[pieces.pieceOfCell[mesh.boundary.cells[Math.floor(at / cells.shapes.length)]]];
    }
    return { extraExits, surplus, ofCells };
  }

  private replacementRates(upwind: CsrMatrix, extraExits: Float64Array, traffic: Float64Array): Float64Array {
    const { offsets, capacities, poreVolumes } = this.cells;
    const { rowStarts, columns, values } = upwind;
    const { dilution } = this;
    const outflow = extraExits.slice();
    const rates = new Float64Array(traffic.length);
    for (let cell = 0; cell < rates.length; cell++) {
      const first = offsets[cell];
      const end = offsets[cell + 1];
      let rate = 0;
      for (let i = first; i < end; i++) {
        let inflow = Math.abs(dilution[i]);
        for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
          if (columns[k] >= first && columns[k] < end) outflow[columns[k]] -= values[k];
          else inflow += values[k];
        }
        rate = Math.max(rate, inflow / capacities[i]);
      }
      for (let i = first; i < end; i++) rate = Math.max(rate, outflow[i] / capacities[i]);
      rates[cell] = rate + (2 * traffic[cell]) / poreVolumes[cell];
    }
    return rates;
  }
}
