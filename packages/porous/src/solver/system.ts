import { assembleVector, coefficient, integral, lhs, neg, rhs, type Term } from "@dualpore/fem";
import {
  addToAll,
  type CompiledJacobian,
  Condensation,
  checkForm,
  Inputs,
  inputsOf,
  isNonlinear,
  MassMatrix,
  mapTerms,
  PrecomputedVector,
  Residual,
  type RowSums,
  rowsOfUnknowns,
  sumOfSizes,
  sumScalarRows,
} from "@dualpore/fem/internal";
import { fromAllRanks, maxOverRanks, sumOverRanks } from "@dualpore/mesh";
import {
  combine,
  type LinearReport,
  type LinearSolveOptions,
  type LinearSolver,
  type Workspace,
} from "@dualpore/solvers";
import { blend } from "@dualpore/solvers/internal";
import { LagLoad } from "../blocks/load.ts";
import type { FlowFields } from "../model/fields.ts";
import { balancingSources, type FloatingPiece } from "../model/floating.ts";
import type { FlowModel } from "../model/model.ts";
import type { BudgetLine } from "../postprocess/budget.ts";
import type { FlowSolverOptions } from "../problem/problem.ts";
import { CompiledModel } from "./compiled-model.ts";
import { equationsOf, Jacobians, type Kind } from "./jacobians.ts";
import { meanGivenPressure } from "./level.ts";
import { LineSums } from "./line-sums.ts";

/** The outcome of a linear solve. */
export interface Solved extends LinearReport {
  /** The sum of the water balances' residuals, without their signs. */
  readonly unbalanced: number;
  /** The water that was added to balance floating pieces, and that no solve can remove. */
  readonly balancing: number;
}

/** A model's linearized equations as matrices and vectors. Each part is assembled again only when its own data have changed. */
export class FlowSystem {
  readonly fields: FlowFields;
  readonly inputs = new Inputs();
  readonly jacobians: Jacobians;
  /** Gives the pressure above which the solvers work. */
  readonly level: () => number;
  floating: readonly FloatingPiece[] = [];
  /** The seconds that the linear solver has taken. */
  solving = 0;
  private readonly load: Float64Array;
  private readonly sources: PrecomputedVector;
  private readonly ofBlocks: LagLoad | undefined;
  /** What the Jacobian makes of a pressure that is one everywhere. */
  private readonly ofLevel: PrecomputedVector;
  private readonly matrixHasChanged: () => boolean;
  /** The data of the Jacobian's linear terms. */
  private readonly ofMatrix: ReadonlySet<object>;
  private readonly condensation: Condensation;
  /** The mass matrix, the pressures from which storage is counted, and room for as many. */
  private readonly stored: { mass: MassMatrix; before: Float64Array; room: Float64Array } | undefined;
  private readonly lines: LineSums;
  /** Under a water table, the terms; and if it is to be factored and they allow that, their Jacobian. */
  private compiled: { residual: Residual; jacobian: CompiledJacobian | undefined } | undefined;
  /** In confined rock, the nonlinear terms and their tangent. */
  private ofNonlinear: Residual[] | undefined;
  private pinned: readonly FloatingPiece[] | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly model: FlowModel,
    private readonly options: FlowSolverOptions,
    private readonly kinds: Kind[],
  ) {
    const { symbols, linearized, nonlinear, storage } = model;
    const [fields, { inputs }] = [model.fields(), this];
    const [rows, jacobian] = [rowsOfUnknowns(fields.all), lhs(linearized)];
    checkForm(fields.all, fields.bind(linearized));
    const equations = equationsOf(workspace, model, options, inputs);
    this.fields = fields;
    this.lines = new LineSums(workspace, model, inputs);
    this.jacobians = new Jacobians(equations, kinds);
    // Where no boundary gives a pressure, any one that is stored lies near the others.
    const isOpen = symbols.networks.some(({ pressureParts }) => pressureParts.length > 0);
    const ofStored = (): number => maxOverRanks(model.mesh, this.stored?.before[0] ?? -Infinity);
    this.level = storage && !isOpen ? ofStored : meanGivenPressure(symbols, inputs);
    this.load = workspace.vector(fields.all.size);
    this.ofBlocks = model.blocks && new LagLoad(workspace, model, inputs);
    const assembled = (this.ofBlocks?.others ?? linearized).filter(({ isMass }) => !isMass);
    this.sources = new PrecomputedVector(rows, fields.bind(rhs(assembled)), inputs);
    this.ofLevel = new PrecomputedVector(rows, fields.bind(fields.atEvenPressure(jacobian)), inputs);
    this.matrixHasChanged = inputs.watch(equations.bilinear);
    const linear = lhs(linearized.filter((term) => !nonlinear?.tangent.includes(term)));
    this.ofMatrix = new Set(inputsOf(linear).map(({ source }) => source));
    this.condensation = new Condensation(workspace, fields.all, fields.bind(jacobian), inputs);
    if (!storage) return;
    const massTerms = fields.bind(storage.rate.mass.filter(({ isMass }) => isMass));
    const [before, room] = [0, 1].map(() => workspace.vector(fields.ofPressures.size));
    this.stored = { mass: new MassMatrix(workspace, fields.ofPressures, massTerms, inputs), before, room };
  }

  /** That of all the model's terms, for a model in which most are nonlinear. */
  get nonlinearResidual(): Residual {
    return this.compile().residual;
  }

  /** What the tangent leaves out of the nonlinear terms at `x`, and the size of those terms. */
  beyondTangent(x: Float64Array): RowSums {
    const { fields, inputs, model } = this;
    const { terms = [], tangent = [] } = model.nonlinear ?? {};
    this.ofNonlinear ??= [terms, tangent].map((own) => {
      const residual = new Residual(fields.all, new Float64Array(fields.all.size), inputs);
      residual.add(fields.bind(own));
      return residual;
    });
    const [values, net] = this.ofNonlinear.map((residual) => {
      residual.refresh();
      return residual.at(x).net;
    });
    blend(net, 1, values, -1, net);
    return { net, gross: values };
  }

  /** It has no pins for floating pieces. */
  private get compiledJacobian(): CompiledJacobian | undefined {
    return this.model.problem.waterTable && this.floating.length === 0 ? this.compile().jacobian : undefined;
  }

  /** Takes the plain functions among the data to have changed, but with `sameMatrix` not those of the matrix. */
  resample(sameMatrix: boolean): void {
    this.inputs.resample(sameMatrix ? this.ofMatrix : undefined);
    const { stored, fields, model } = this;
    if (stored && model.storage) fields.insertPressures(stored.before, model.storage.partsOf().pressures);
  }

  /** Assembles all that is stale. The load comes first, as other threads are still mapping the matrix's memory. */
  assemble(): void {
    this.sources.refresh();
    this.assembleJacobian();
  }

  assembleJacobian(): void {
    const { floating, pinned, compiledJacobian } = this;
    if (compiledJacobian) {
      compiledJacobian.assemble();
      return;
    }
    const isStale = this.matrixHasChanged() || floating.length !== pinned?.length;
    // The ranks do not wait for each other before the first assembly, so that each finds its own faulty data.
    const changed = !pinned || fromAllRanks(this.model.mesh, isStale).includes(true);
    if (changed) this.jacobians.assemble(floating);
    this.pinned = floating;
    this.condensation.update(changed);
  }

  /** Overwrites `x`, which holds a guess, with the solution of the linearized equations. */
  solve(x: Float64Array, asked: LinearSolveOptions): Solved {
    const { workspace, load, sources, ofLevel, stored, fields, model } = this;
    this.assemble();
    const level = this.level();
    sources.addTo(load.fill(0));
    this.ofBlocks?.addTo(fields.pressuresIn(load));
    if (level !== 0) {
      ofLevel.refresh();
      ofLevel.addTo(load, -level);
    }
    if (stored && model.storage) {
      stored.mass.apply(stored.before, stored.room);
      combine(workspace, model.storage.rate.inverseLength, stored.room, 1, fields.pressuresIn(load));
    }
    const balancing = this.completeLoad([]);
    if (level !== 0) addToAll(fields.pressuresIn(x), -level);
    // Water that nothing moves must stand quite still, and keep none of the guess's round-off.
    if (!fromAllRanks(model.mesh, load.some(Boolean)).includes(true)) x.fill(0);
    const solved = this.solveFor(x, asked, balancing);
    if (level !== 0) addToAll(fields.pressuresIn(x), level);
    return solved;
  }

  /**
   * Adds to `x` the step that the Jacobian takes against its residual. That is taken from the terms: the round-off of the
   * matrix's entries would act as a source in every cell, while theirs only moves water about. If the `residual` is given, the
   * Jacobian stays as it was last assembled.
   */
  correct(x: Float64Array, asked: LinearSolveOptions, residual?: Float64Array): Solved {
    const { workspace, fields, model, load } = this;
    load.fill(0);
    const balancing = this.completeLoad(residual ? [] : fields.bind(mapTerms(model.terms, neg), x));
    if (residual) blend(load, 1, load, -1, residual);
    else this.assembleJacobian();
    const step = workspace.vector(x.length);
    try {
      const solved = this.solveFor(step, asked, balancing, !asked.tolerance || residual !== undefined);
      combine(workspace, 1, step, 1, x);
      return solved;
    } finally {
      workspace.free(step);
    }
  }

  /** The solution of the Jacobian's equations for a load alone. */
  responseTo(load: Float64Array, asked: LinearSolveOptions): Float64Array {
    const x = this.workspace.vector(load.length);
    this.load.set(load);
    try {
      this.solveFor(x, asked, 0);
      return x.slice();
    } finally {
      this.workspace.free(x);
    }
  }

  /** The residual of the linearized equations. */
  residual(x: Float64Array): Float64Array {
    const { fields, model } = this;
    return sumScalarRows(fields.all, assembleVector(fields.all, fields.bind(model.linearized, x)));
  }

  /** What a line of the budget takes, net and gross, if there is a quick way to that. With `netOnly`, the gross may be left zero. */
  outflowOf(line: BudgetLine, x: Float64Array, netOnly = false): readonly number[] | undefined {
    const { lines, stored } = this;
    if (line.terms.some(isNonlinear)) {
      const residual = this.compiled?.residual ?? this.ofNonlinear?.[0];
      return residual && lines.nonlinear(line, residual, x);
    }
    return line.terms[0].isMass && stored ? lines.stored(line, stored.before, x, netOnly) : lines.linear(line, x);
  }

  private compile(): NonNullable<FlowSystem["compiled"]> {
    if (this.compiled) return this.compiled;
    const terms = new CompiledModel(this.model, this.inputs);
    const jacobian = this.kinds[0] === "direct" ? terms.jacobian(this.workspace) : undefined;
    this.compiled = { residual: terms.residual, jacobian };
    return this.compiled;
  }

  /** Adds some terms to the load, and the sources that balance the floating pieces. Returns the water that those bring. */
  private completeLoad(terms: readonly Term[]): number {
    const { model, fields, load } = this;
    const { cells, macro, micro } = model.symbols;
    const { sources, total } = balancingSources(model, this.floating);
    const balancing = sources.map((rates, i) => integral(cells, [macro, micro][i].q.times(coefficient(rates))));
    if (terms.length + balancing.length > 0) assembleVector(fields.all, [...terms, ...fields.bind(balancing)], load);
    sumScalarRows(fields.all, load);
    return total;
  }

  /** If a solver fails and it `mayChange`, the next is tried. */
  private solveFor(x: Float64Array, asked: LinearSolveOptions, balancing: number, mayChange = true): Solved {
    const { jacobians, compiledJacobian, load, options } = this;
    const work = (solver: LinearSolver): Solved => this.solveBy(solver, x, asked, balancing);
    if (!compiledJacobian) return mayChange ? jacobians.attempt(work) : work(jacobians.solver);
    const started = performance.now();
    options.onProgress?.({ stage: "factor" });
    const report = compiledJacobian.solve(load, x, asked.tolerance ?? options.tolerance);
    this.solving += (performance.now() - started) / 1000;
    return { ...report, unbalanced: 0, balancing };
  }

  private solveBy(solver: LinearSolver, x: Float64Array, asked: LinearSolveOptions, balancing: number): Solved {
    let left = 0;
    const onResidual = (balances: Float64Array): void => {
      left = sumOfSizes(balances);
    };
    const started = performance.now();
    try {
      const report = this.condensation.solve(
        solver,
        this.load,
        x,
        { ...asked, onResidual },
        this.floating.length === 0,
      );
      this.solving += (performance.now() - started) / 1000;
      return { ...report, unbalanced: sumOverRanks(this.model.mesh, [left])[0], balancing };
    } catch (error) {
      // What a solver that has failed leaves is no guess for the next.
      x.fill(0);
      throw error;
    }
  }
}
