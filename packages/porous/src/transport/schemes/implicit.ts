import {
  add,
  assembleVector,
  CELLS,
  coefficient,
  type Expression,
  FormMatrix,
  integral,
  integrateEach,
  lhs,
  mul,
  parameter,
  rhs,
  type Term,
} from "@dualpore/fem";
import { indicesWhere, largestSize, mapTerms } from "@dualpore/fem/internal";
import { fromAllRanks, maxOverRanks, ownsCell } from "@dualpore/mesh";
import { inCells } from "../equation.ts";
import type { Ledger } from "../ledger.ts";
import type { Water } from "../water.ts";
import type { Advection } from "./advection.ts";
import type { BlockConcentrations, SubStage } from "./blocks.ts";
import type { LinearCells } from "./cells.ts";
import { DispersionTensor } from "./dispersion-tensor.ts";
import type { ReactionSolve, Reactions } from "./reactions.ts";
import { StepSolver } from "./step-solver.ts";

/** An exchange this much faster than a step is as good as instant. A faster one would drown the rest in round-off. */
const INSTANT = 1e6;
/** This many times a ghost cell's own stiffness is enough to hold it still. */
const ANCHOR = 1e4;

/** The terms that may be stiff, and their backward Euler steps: dispersion, exchange, decay, reactions, and at times advection. */
export class ImplicitTerms {
  /** For each cell, about D / (φ h²). */
  readonly rates: Float64Array;
  /** For each cell, the rates of exchange and of decay, if there is any. */
  readonly exchange: Float64Array | undefined;
  readonly decay: Float64Array | undefined;
  /** The cell of each place where solute is lost: the boundary facets, and with decay the cells. */
  readonly sinkCells: Int32Array;
  /** Whether there are no such terms. */
  readonly isEmpty: boolean;
  /** The largest of `rates`, or with any other term infinity. */
  fastest = 0;
  private readonly dispersions: readonly { layer: number; tensor: DispersionTensor; stiffness: Expression }[];
  /** The linear terms, without the reactions. */
  private readonly matrix: FormMatrix;
  private readonly react: ReactionSolve | undefined;
  private readonly solver: StepSolver;
  /** The solver of sub-steps in which advection is implicit too. With fractures all are. */
  private readonly carrier: StepSolver;
  /** Whether the sub-steps that follow are of that kind. */
  carries = false;
  private readonly decayWeights: Float64Array;
  /** The rates of the equation's exchange, and the factor on each cell's: that of any blocks, and no more than makes it `INSTANT`. */
  private readonly unscaled: Float64Array | undefined;
  private readonly factors: Float64Array;
  private readonly load: Float64Array;
  /** With `givenAt`, these weights on c give the flux out through each facet where c is given. */
  private fluxWeights!: Float64Array;
  private isStale = true;

  constructor(
    private readonly cells: LinearCells,
    water: Water,
    private readonly reactions?: Reactions,
    private readonly blocks?: BlockConcentrations,
  ) {
    const { mesh, workspace, unknowns, equation, shapes } = cells;
    const decay = equation.decay.flatMap(({ terms }) => terms);
    this.decayWeights = assembleVector(unknowns, equation.lossOf(decay));
    this.decay = cells.ratesOf(this.decayWeights);
    this.unscaled = cells.exchangeRates(equation.exchange);
    this.exchange = this.unscaled?.slice();
    this.sinkCells = Int32Array.from([...cells.boundaryCells, ...(this.decay?.keys() ?? [])]);
    this.factors = new Float64Array(mesh.cellCount).fill(1);
    const terms = [
      ...(this.decay ? decay : []),
      ...(this.exchange ? mapTerms(equation.exchange, (rate) => rate.times(coefficient(this.factors))) : []),
    ];
    this.dispersions = equation.symbols.solutes.flatMap(({ c, v }, layer) => {
      const tensor = DispersionTensor.of(mesh, equation.model.layers[layer]);
      if (!tensor) return [];
      const own = equation.dispersion(layer, tensor, water);
      const diagonal = shapes.flatMap((shape) => equation.substitute(inCells(own), () => ({ c: shape, v: shape })));
      const stiffness = add(...diagonal.map(({ integrand }) => integrand));
      terms.push(...own, ...lhs(equation.givenConcentrations(layer, tensor, 0)));
      // A rank preconditions its own rows alone, so ghosts must not follow them. Their rows are used for nothing else.
      const subset = mesh.part && indicesWhere(mesh.cellCount, (cell) => !ownsCell(mesh, cell));
      if (subset) terms.push(integral({ ...CELLS, subset }, mul(ANCHOR, stiffness, c, v)));
      return { layer, tensor, stiffness };
    });
    this.isEmpty = terms.length === 0 && !reactions && !mesh.thin;
    // The mass matrix is added in the pattern of this one, so a layer without dispersion needs room for it.
    const bare = equation.mass.filter((_, k) => !this.isEmpty && this.dispersions.every(({ layer }) => layer !== k));
    terms.push(...mapTerms(bare, (mass) => mass.times(parameter(() => 0))));
    this.matrix = new FormMatrix(workspace, unknowns, terms, { assemble: false });
    const options = { assemble: false, relative: this.matrix };
    const jacobian = reactions
      ? new FormMatrix(workspace, unknowns, [...terms, ...reactions.jacobian], options)
      : this.matrix;
    this.solver = new StepSolver(cells, jacobian, !mesh.thin && (!reactions || cells.layers === 1));
    this.carrier = mesh.thin ? this.solver : new StepSolver(cells, this.matrix, false);
    const step = parameter(() => this.solver.step);
    const weighted = (own: readonly Term[]): Term[] => mapTerms(own, (rate) => rate.times(step));
    const linear = { apply: (x: Float64Array, y: Float64Array): void => this.solver.apply(x, y, this.matrix) };
    this.react = reactions?.newton(weighted, linear, jacobian, this.solver);
    this.rates = new Float64Array(cells.count);
    this.load = workspace.vector(cells.size);
  }

  setFlow(water: Water, advection: Advection): void {
    const { cells, rates } = this;
    this.carrier.carry(advection);
    const changed = this.dispersions.filter(({ tensor }) => tensor.followsFlow || !this.fluxWeights);
    if (changed.length === 0 && this.fluxWeights) return;
    for (const { layer, tensor, stiffness } of changed) {
      tensor.setVelocity(water.layers[layer].inCells);
      const [sums] = integrateEach(cells.mesh, CELLS, [stiffness]);
      const volumes = cells.layerOf(cells.poreVolumes, layer);
      cells.layerOf(rates, layer).set(sums.map((sum, cell) => sum / (2 * volumes[cell])));
    }
    this.fluxWeights = cells.facetMoments(cells.equation.lossOf(lhs(this.boundaryTerms(0))));
    const fastest = maxOverRanks(cells.mesh, largestSize(rates));
    this.fastest =
      this.exchange || this.decay || this.reactions || cells.mesh.thin ? Number.POSITIVE_INFINITY : fastest;
    this.isStale = true;
  }

  /** Readies the matrices for sub-steps of about this length. */
  prepare(step: number): void {
    const { unscaled, exchange, factors, blocks } = this;
    const limit = INSTANT / 16 ** Math.round(Math.log2(step) / 4);
    for (let cell = 0; unscaled && exchange && cell < factors.length; cell++) {
      const twin = cell + factors.length;
      const factor = Math.min(blocks ? blocks.rates[cell] : 1, limit / Math.max(unscaled[cell], unscaled[twin]));
      this.isStale ||= factor !== factors[cell];
      factors[cell] = factor;
      exchange[cell] = factor * unscaled[cell];
      exchange[twin] = factor * unscaled[twin];
      if (blocks) blocks.rates[cell] = factor;
    }
    if (this.isEmpty || !fromAllRanks(this.cells.mesh, this.isStale).includes(true)) return;
    this.matrix.reassemble();
    if (!this.reactions) for (const solver of new Set([this.solver, this.carrier])) solver.update();
    this.isStale = false;
  }

  /** The load of the given concentrations, by boundary facet. */
  givenAt(time: number): Float64Array {
    return this.cells.facetMoments(rhs(this.boundaryTerms(time)));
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
    const decayed = losses.subarray(outflow.length, this.sinkCells.length);
    for (const line of cells.equation.decay)
      ledger.add(line, weight * cells.ownSum(cells.layerOf(decayed, line.layer)));
  }

  /** Takes a backward Euler step from `start`. `c` holds a guess, and then the result; it may be `start`. */
  solve(which: SubStage, start: Float64Array, given: Float64Array, length: number, c: Float64Array): void {
    // Equal steps differ in their last digits, and should share a factor.
    const unit = 2 ** (Math.floor(Math.log2(length)) - 36);
    const step = Math.round(length / unit) * unit;
    const { cells, react, load, carries } = this;
    const solver = carries ? this.carrier : this.solver;
    cells.mass.apply(start, load);
    cells.scatter(given, step, load);
    this.blocks?.addLoad(which, step, load);
    solver.setStep(step, carries ? Number.POSITIVE_INFINITY : this.fastest);
    if (react) react(c, load);
    else solver.solve(load, c);
    this.blocks?.follow(which, c);
  }

  private boundaryTerms(time: number): Term[] {
    return this.dispersions.flatMap(({ layer, tensor }) =>
      this.cells.equation.givenConcentrations(layer, tensor, time),
    );
  }
}
