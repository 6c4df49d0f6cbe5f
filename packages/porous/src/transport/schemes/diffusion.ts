import {
  assembleVector,
  CELLS,
  coefficient,
  type Expression,
  FormMatrix,
  integral,
  integrateEach,
  mul,
  type Term,
} from "@dualpore/fem";
import { addAt } from "@dualpore/fem/internal";
import { fromAllRanks, type Mesh, maxOverRanks } from "@dualpore/mesh";
import { combine, SolverError } from "@dualpore/solvers";
import { conjugateGradients } from "@dualpore/solvers/internal";
import type { Ledger, Line } from "../ledger.ts";
import { givenValue, type TransportModel } from "../model.ts";
import type { Water } from "../water.ts";
import type { LinearCells } from "./cells.ts";
import { Dispersion } from "./dispersion.ts";
import { StepPreconditioners } from "./preconditioners.ts";

/** On the error of c, relative to its largest value. */
const TOLERANCE = 1e-11;
const MOST_ITERATIONS = 2000;
/** An exchange this much faster than a step is as good as instant. A faster one would drown the rest in round-off. */
const INSTANT = 1e6;

/** The processes that are linear, symmetric and perhaps stiff: dispersion, exchange and decay. It takes their implicit steps. */
export class Diffusion {
  /** For each cell, about D / (φ h²). */
  readonly rates: Float64Array;
  /** For each cell, the rates of exchange and of decay, if there is any. */
  readonly exchange: Float64Array | undefined;
  readonly decay: Float64Array | undefined;
  /** The cell of each place where solute is lost: the boundary facets, and with decay the cells. */
  readonly sinkCells: Int32Array;
  /** The largest of `rates`, or with exchange or decay infinity. */
  fastest = 0;
  private readonly dispersions: readonly (Dispersion | undefined)[];
  private readonly matrix: FormMatrix;
  /** With `givenAt`, the flux out through each facet where c is given. */
  private readonly fluxWeights: Float64Array;
  private readonly decayWeights: Float64Array;
  private readonly decayLines: readonly Line[];
  /** What keeps each cell's exchange from being more than `INSTANT`. */
  private readonly rateLimits: Float64Array;
  private readonly preconditioners: StepPreconditioners;
  private readonly vectors: readonly Float64Array[];
  private hasFlow = false;
  private isStale = true;

  constructor(
    { mesh, layers, exchange }: TransportModel,
    private readonly cells: LinearCells,
    water: Water,
  ) {
    const { workspace, unknowns, massDomain, boundaryCells } = cells;
    const [first, second = first] = cells.layers;
    const momentsOf = (rate: (layer: number) => Expression): Float64Array =>
      assembleVector(
        unknowns,
        cells.layers.map(({ v }, k) => integral(massDomain, rate(k).times(v))),
      );
    this.decayWeights = momentsOf((k) => layers[k].decay);
    this.decay = this.ratesOf(this.decayWeights);
    this.decayLines = layers.map((_, layer) => ({ account: "decayed", name: "decay", layer }));
    this.exchange = this.ratesOf(momentsOf(() => exchange));
    this.sinkCells = Int32Array.from([...boundaryCells, ...(this.decay?.keys() ?? [])]);
    this.rateLimits = new Float64Array(mesh.cellCount).fill(1);
    this.dispersions = layers.map((layer) => Dispersion.of(layer, cells));
    const within = cells.layers.flatMap(({ c, v }, k): Term[] => [
      ...(this.dispersions[k]?.terms(c, v, water.layers[k].open) ?? []),
      ...(this.decay ? [integral(massDomain, mul(layers[k].decay, c, v))] : []),
    ]);
    const exchanged = mul(exchange, coefficient(this.rateLimits), first.c.minus(second.c), first.v.minus(second.v));
    const between = this.exchange ? [integral(massDomain, exchanged)] : [];
    this.matrix = new FormMatrix(workspace, unknowns, [...within, ...between], { assemble: false });
    this.preconditioners = new StepPreconditioners(cells, this.matrix, within, between);
    this.fluxWeights = cells.facetArray();
    this.rates = new Float64Array(cells.count);
    this.vectors = Array.from({ length: 2 }, () => workspace.vector(cells.size));
  }

  get isNothing(): boolean {
    return this.matrix.terms.length === 0;
  }

  setFlow(water: Water): void {
    const { cells, rates, fluxWeights } = this;
    for (const [k, dispersion] of this.dispersions.entries()) {
      if (!dispersion || (this.hasFlow && !dispersion.followsFlow)) continue;
      dispersion.setVelocity(water.layers[k].inCells);
      const weights = cells.layerOf(fluxWeights, k).fill(0);
      for (const { domain } of dispersion.held)
        cells.addFacetMoments(domain, (shape) => dispersion.outwardFlux(shape), weights);
      const [stiffness] = integrateEach(cells.mesh, CELLS, [dispersion.stiffness]);
      const volumes = cells.layerOf(cells.poreVolumes, k);
      cells.layerOf(rates, k).set(stiffness.map((sum, cell) => sum / (2 * volumes[cell])));
      this.isStale = true;
    }
    this.hasFlow = true;
    const fastest = rates.reduce((most, rate) => Math.max(most, rate), 0);
    this.fastest = this.exchange || this.decay ? Number.POSITIVE_INFINITY : maxOverRanks(cells.mesh, fastest);
  }

  /** Readies it for sub-steps of about this length. */
  prepare(step: number): void {
    const { exchange, rateLimits } = this;
    const limit = INSTANT / 16 ** Math.round(Math.log2(step) / 4);
    for (let cell = 0; exchange && cell < rateLimits.length; cell++) {
      const factor = Math.min(1, limit / Math.max(exchange[cell], exchange[cell + rateLimits.length]));
      this.isStale ||= factor !== rateLimits[cell];
      rateLimits[cell] = factor;
    }
    if (!fromAllRanks(this.cells.mesh, this.isStale).includes(true)) return;
    this.matrix.reassemble();
    this.preconditioners.reset();
    this.isStale = false;
  }

  /** The load of the given concentrations, by boundary facet. */
  givenAt(time: number): Float64Array {
    const { cells } = this;
    const given = cells.facetArray();
    for (const [k, dispersion] of this.dispersions.entries()) {
      if (!dispersion) continue;
      for (const part of dispersion.held) {
        const value = givenValue(part, time);
        cells.addFacetMoments(
          part.domain,
          (shape) => value.times(dispersion.outwardFlux(shape)),
          cells.layerOf(given, k),
        );
      }
    }
    return given;
  }

  /** Adds what each of `sinkCells` loses in a step. */
  addLosses(c: Float64Array, given: Float64Array, step: number, out: Float64Array): void {
    const { cells, decayWeights } = this;
    const { cellOfNode, boundaryCells } = cells;
    cells.addOutflow(this.fluxWeights, given, c, step, out);
    if (!this.decay) return;
    for (let i = 0; i < c.length; i++) out[boundaryCells.length + cellOfNode[i]] += step * decayWeights[i] * c[i];
  }

  book(losses: Float64Array, weight: number, ledger: Ledger): void {
    const { cells } = this;
    const { outflow } = ledger;
    for (let facet = 0; facet < outflow.length; facet++) outflow[facet] += weight * losses[facet];
    if (!this.decay) return;
    const decayed = losses.subarray(outflow.length);
    for (const line of this.decayLines) ledger.add(line, weight * cells.ownSum(cells.layerOf(decayed, line.layer)));
  }

  /** Takes a backward Euler step from `start`. `c` holds a guess, and then the result; it may be `start`. */
  solve(start: Float64Array, given: Float64Array, length: number, c: Float64Array): void {
    // Equal steps differ in their last digits, and should share a factor.
    const unit = 2 ** (Math.floor(Math.log2(length)) - 36);
    const step = Math.round(length / unit) * unit;
    const { cells, matrix } = this;
    const { ghostNodes, mesh, workspace, mass } = cells;
    const [residual, scratch] = this.vectors;
    const { inverse, isExact } = this.preconditioners.for(step, this.fastest);
    if (isExact) {
      mass.apply(start, residual);
      cells.scatter(given, step, residual);
      inverse.apply(residual, c);
      return;
    }
    ghostNodes.update(c);
    scratch.set(start);
    combine(workspace, -1, c, 1, scratch);
    mass.apply(scratch, residual);
    matrix.apply(c, scratch);
    combine(workspace, -step, scratch, 1, residual);
    cells.scatter(given, step, residual);
    const operator = {
      apply(x: Float64Array, y: Float64Array): void {
        matrix.apply(x, y);
        mass.apply(x, scratch);
        combine(workspace, 1, scratch, step, y);
      },
    };
    const preconditioner = {
      apply(x: Float64Array, y: Float64Array): void {
        ghostNodes.clear(x);
        inverse.apply(x, y);
        ghostNodes.update(y);
      },
    };
    const isSolved = (error: Float64Array): boolean => isNegligible(mesh, error, c);
    const options = { preconditioner, isSolved, dot: ghostNodes.dot.bind(ghostNodes), maxIterations: MOST_ITERATIONS };
    if (conjugateGradients(workspace, operator, residual, c, options)) return;
    throw new SolverError(
      "diverged",
      "the solute's diffusion step did not converge; look for cells that are nearly flat",
    );
  }

  /** Each cell's sum of some moments over its pore volume, unless all are zero. */
  private ratesOf(moments: Float64Array): Float64Array | undefined {
    const { mesh, count, cellOfNode, poreVolumes } = this.cells;
    if (!fromAllRanks(mesh, moments.some(Boolean)).includes(true)) return undefined;
    const sums = new Float64Array(count);
    addAt(sums, cellOfNode, 1, moments);
    return sums.map((sum, cell) => sum / poreVolumes[cell]);
  }
}

function isNegligible(mesh: Mesh, error: Float64Array, c: Float64Array): boolean {
  let worst = 0;
  let largest = 0;
  for (let i = 0; i < c.length; i++) {
    if (!(Math.abs(error[i]) <= worst)) worst = Math.abs(error[i]);
    if (Math.abs(c[i]) > largest) largest = Math.abs(c[i]);
  }
  return maxOverRanks(mesh, worst) <= TOLERANCE * maxOverRanks(mesh, largest);
}
