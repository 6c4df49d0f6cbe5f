import { abs, assembleVector, integrateEach, minusSide, neg, normal, plusSide, type Term } from "@dualpore/fem";
import { addAt, indicesWhere, mapTerms, totalOverRanks } from "@dualpore/fem/internal";
import type { BlockMatrix, ScalarMatrix } from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import type { FlowSolution } from "../../problem/problem.ts";
import { requireBalance } from "../flow-balance.ts";
import type { Ledger, Line } from "../ledger.ts";
import type { Water } from "../water.ts";
import { Backflow, type Taken, takenWith } from "./backflow.ts";
import type { LinearCells } from "./cells.ts";
import type { ImbalanceTree } from "./imbalance.ts";
import { lossMatrix, rateMatrix } from "./rate-matrix.ts";

/** The solute that sources and the boundary bring at one time. */
export interface Supply {
  /** The moments of that solute by node, which are its integrals against the shape functions. */
  readonly total: Float64Array;
  /** Moments of what comes through the boundary, by facet. */
  readonly entering: Float64Array;
  /** The rate at which the supply changes c. */
  readonly rates: Float64Array;
  /** This rank's nodes that the supply reaches, or that are diluted. */
  readonly nodes: Int32Array;
  /** What each source and process brings to this rank's cells. */
  readonly sourced: readonly (Line & { readonly rate: number })[];
}

/** The terms that are mostly stepped explicitly, as arrays: advection by one flow, its sinks, and the sources. */
export class Advection {
  /** Moments of the fluid that brings no solute but what `Supply` gives, by node. */
  readonly dilution: Float64Array;
  /** The part of `dilution` that comes through the boundary, by facet. */
  readonly entering: Float64Array;
  /** For each cell, the fastest rate at which a node's fluid is replaced. */
  readonly rates: Float64Array;
  /** For each cell, the rate at which the other layer's fluid replaces its own, if any does. */
  readonly transferred: Float64Array | undefined;
  readonly backflow: Backflow | undefined;
  /** The matrix that takes c to its rate of change. */
  readonly matrix: BlockMatrix;
  /** Makes the same as the moments of a loss, for implicit sub-steps. */
  readonly lossMatrix: () => ScalarMatrix;
  /** Moments of the fluid that takes its solute out through the boundary, by facet. */
  private readonly leaving: Float64Array;
  private readonly taken: Taken[];

  constructor(
    private readonly cells: LinearCells,
    tree: ImbalanceTree,
    assemble: (terms: readonly Term[]) => ScalarMatrix,
    flow: FlowSolution,
    private readonly water: Water,
  ) {
    const { equation, unknowns } = cells;
    const [carried, withdrawn] = [equation.advection(water), equation.withdrawn(water.sinks)];
    const upwind = assemble(mapTerms([...carried, ...withdrawn.flatMap(({ terms }) => terms)], neg));
    const { brought, entering } = equation.dilution(water);
    this.dilution = assembleVector(unknowns, equation.lossOf(brought));
    this.taken = withdrawn.map(({ name, layer, terms }) =>
      this.takenOf(name, layer, assembleVector(unknowns, equation.lossOf(terms))),
    );
    this.transferred = water.transfers.length > 0 ? cells.exchangeRates(carried) : undefined;
    this.entering = cells.facetMoments(equation.lossOf(entering));
    this.leaving = cells.facetMoments(equation.lossOf(carried));
    cells.scatter(this.entering, 1, this.dilution);
    const { extraExits, surplus, ofCells } = this.balance(upwind, flow);
    this.rates = this.replacementRates(upwind, extraExits, tree.route(ofCells));
    const balanced = {
      upwind,
      extraExits,
      surplus,
      inflows: tree.inflows(),
      stirred: cells.mesh.thin && this.misfits(surplus),
    };
    this.matrix = rateMatrix(cells, balanced);
    this.lossMatrix = () => lossMatrix(cells, balanced);
    cells.ghostCells.update(this.rates);
    if (water.returned.size > 0) this.backflow = new Backflow(cells, water, this.taken);
  }

  supplyAt(time: number): Supply {
    const { cells, water } = this;
    const total = new Float64Array(cells.size);
    const sourced = cells.equation.supplied(water, time).map(({ terms, ...line }) => {
      const moments = assembleVector(cells.unknowns, terms);
      blend(total, 1, total, 1, moments);
      return { ...line, rate: cells.ownSum(cells.cellSums(moments)) };
    });
    const entering = cells.facetMoments(cells.equation.inflow(water, time));
    cells.scatter(entering, 1, total);
    const rates = new Float64Array(cells.size);
    cells.inverseMass.apply(total, rates);
    const isReached = (i: number): boolean =>
      (total[i] !== 0 || rates[i] !== 0 || this.dilution[i] !== 0) && cells.isOwn[cells.cellOfNode[i]] === 1;
    return { total, entering, rates, nodes: indicesWhere(cells.size, isReached), sourced };
  }

  /** Writes the change of c in a forward Euler step, added to `plus` if there is one, which may be `out`. */
  change(c: Float64Array, { nodes, rates }: Supply, step: number, out: Float64Array, plus?: Float64Array): void {
    this.matrix.multiply(c, out, { scale: step, plus });
    for (let k = 0; k < nodes.length; k++) out[nodes[k]] += step * rates[nodes[k]];
    this.backflow?.add(c, step, out);
  }

  /** Books what comes and goes in a forward Euler step. */
  book(c: Float64Array, supply: Supply, step: number, ledger: Ledger): void {
    this.cells.addOutflow(this.leaving, supply.entering, c, step, ledger.outflow);
    for (const line of supply.sourced) ledger.add(line, step * line.rate);
    for (const line of this.taken) ledger.add(line, step * takenWith(line, c));
    this.backflow?.book(c, step, ledger);
  }

  /** Gives back its memory in the workspace. */
  free(): void {
    this.matrix.free({ pattern: true });
  }

  private takenOf(name: string, layer: number, moments: Float64Array): Taken {
    const { isOwn, cellOfNode } = this.cells;
    const nodes = indicesWhere(moments.length, (i) => moments[i] !== 0 && isOwn[cellOfNode[i]] === 1);
    return { account: "withdrawn", name, layer, nodes, weights: Float64Array.from(nodes, (i) => moments[i]) };
  }

  /**
   * Makes every piece balance to round-off by `extraExits`, which it adds to the sinks and the outflow. Each node, and
   * each cell, is then left with a surplus.
   */
  private balance(
    { pattern: { rows: size, starts }, values }: ScalarMatrix,
    flow: FlowSolution,
  ): Record<"extraExits" | "surplus" | "ofCells", Float64Array> {
    const { taken, leaving, cells } = this;
    const { offsets, capacities, mesh, pieces, count, isOwn, cellOfNode } = cells;
    const surplus = this.dilution.slice();
    const extraExits = new Float64Array(size);
    for (let i = 0; i < size; i++) for (let k = starts[i]; k < starts[i + 1]; k++) surplus[i] += values[k];
    const ofCells = cells.cellSums(surplus);
    requireBalance(flow, ofCells);
    const exits = new Float64Array(size);
    for (const { nodes, weights } of taken) addAt(exits, nodes, 1, weights.map(Math.abs));
    cells.scatter(leaving, 1, exits);
    const [net, exit, volume] = [surplus, exits, capacities].map((nodal) => {
      const sums = new Float64Array(pieces.count);
      for (let cell = 0; cell < count; cell++) {
        if (!isOwn[cell]) continue;
        for (let i = offsets[cell]; i < offsets[cell + 1]; i++) sums[pieces.pieceOfCell[cell]] += nodal[i];
      }
      totalOverRanks(mesh, sums);
      return sums;
    });
    // A piece's net surplus leaves where its fluid does. If none does, the surplus is round-off, and leaves evenly.
    const shares = net.map((sum, p) => (Math.abs(sum) < exit[p] / 2 ? sum / exit[p] : 0));
    const evenly = new Float64Array(size);
    for (let cell = 0; cell < count; cell++) {
      const piece = pieces.pieceOfCell[cell];
      const even = shares[piece] === 0 ? net[piece] / volume[piece] : 0;
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
        evenly[i] = even * capacities[i];
        extraExits[i] = shares[piece] * exits[i] + evenly[i];
        surplus[i] -= extraExits[i];
        ofCells[cell] -= extraExits[i];
      }
    }
    for (const { nodes, weights } of taken) {
      for (let k = 0; k < nodes.length; k++)
        weights[k] += shares[pieces.pieceOfCell[cellOfNode[nodes[k]]]] * Math.abs(weights[k]);
    }
    taken.push(this.takenOf("", 0, evenly));
    for (let at = 0; at < leaving.length; at++) {
      leaving[at] *= 1 + shares[pieces.pieceOfCell[cells.boundaryCells[Math.floor(at / cells.shapes.length)]]];
    }
    return { extraExits, surplus, ofCells };
  }

  /**
   * For each cell, the flow by which its own velocity misses the flux on its facets. That can make its slopes grow, and within an
   * implicit step no limiter checks them. So as much fluid is stirred, which is of second order where the flow is smooth.
   */
  private misfits(surplus: Float64Array): Float64Array {
    const { cells, water } = this;
    const { plus, minus } = cells.mesh.interior;
    const misfits = cells.cellSums(surplus.map(Math.abs));
    for (const [layer, { inCells, onFacets }] of water.layers.entries()) {
      const own = inCells.dot(normal);
      const gaps = [onFacets.minus(plusSide(own)), onFacets.plus(minusSide(own))].map(abs);
      for (const [side, sums] of integrateEach(cells.mesh, water.flux.facets, gaps).entries())
        addAt(cells.layerOf(misfits, layer), [plus, minus][side].cells, 1, sums);
    }
    return misfits;
  }

  private replacementRates(upwind: ScalarMatrix, extraExits: Float64Array, traffic: Float64Array): Float64Array {
    const { offsets, capacities, poreVolumes } = this.cells;
    const { pattern, values } = upwind;
    const { starts, indices } = pattern;
    const { dilution } = this;
    const outflow = extraExits.slice();
    const rates = new Float64Array(traffic.length);
    for (let cell = 0; cell < rates.length; cell++) {
      const first = offsets[cell];
      const end = offsets[cell + 1];
      let rate = 0;
      for (let i = first; i < end; i++) {
        let inflow = Math.abs(dilution[i]);
        for (let k = starts[i]; k < starts[i + 1]; k++) {
          if (indices[k] >= first && indices[k] < end) outflow[indices[k]] -= values[k];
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
