import { FormMatrix, lhs, ProblemError, replace, type Term, test, trial } from "@dualpore/fem";
import {
  CellColumns,
  Condensation,
  directSolver,
  Inputs,
  MassMatrix,
  memo,
  type Stage,
  sharesOfCells,
} from "@dualpore/fem/internal";
import { type LinearSolver, Workspace } from "@dualpore/solvers";
import { floatingPieces } from "../model/floating.ts";
import type { FlowModel } from "../model/model.ts";
import { without } from "../model/outflows.ts";
import { derivativeOf, type FlowReading, lineIn, type SparseVector } from "./readings.ts";

/** A model whose data follow the time that it is told. */
export interface TimedModel {
  readonly model: FlowModel;
  setTime?(time: number): void;
}

/** A factorization is far better than this, and so needs no refinement. */
const TOLERANCE = 1e-7;

/** A model's equations about one solved state after another, or their transposes, and how its `moved` copies differ there. */
export class LinearizedEquations {
  /** For each moved model, its residual's excess over the model's, with its sign turned: the load that it adds. */
  private readonly loads: CellColumns[];
  private areLoadsStale = true;
  private readonly model: FlowModel;
  private readonly x: Float64Array;
  private readonly workspace = new Workspace();
  private readonly residuals: readonly Term[][];
  private readonly matrix: FormMatrix;
  private readonly matrixHasChanged: () => boolean;
  private readonly solver: LinearSolver;
  private readonly condensation: Condensation;
  private readonly stored: MassMatrix | undefined;
  private readonly room: readonly Float64Array[];
  private readonly derivatives = new Map<FlowReading, SparseVector>();
  private isFactored = false;

  constructor(
    private readonly all: readonly [base: TimedModel, ...moved: TimedModel[]],
    isTransposed: boolean,
  ) {
    const [{ workspace }, inputs, [{ model }, ...moved]] = [this, new Inputs(), all];
    const fields = model.fields();
    const swaps = fields.all.fields.flatMap((field) => [
      [trial(field), test(field)] as const,
      [test(field), trial(field)] as const,
    ]);
    const bound = (terms: readonly Term[]): Term[] => replace(fields.bind(lhs(terms)), isTransposed ? swaps : []);
    const scalars = model.unknowns.filter(({ kind }) => kind === "scalar");
    const [ofFields, stored] = [
      bound(without(scalars, model.linearized)),
      bound(model.linearized.filter(({ isStored }) => isStored)),
    ];
    this.model = model;
    this.x = new Float64Array(fields.all.size);
    this.residuals = all.map((each) => each.model.fields().bind(each.model.terms, this.x));
    this.loads = moved.map(() => new CellColumns(model.mesh.cellCount));
    this.matrix = new FormMatrix(workspace, fields.unknowns, ofFields, { assemble: false });
    this.matrixHasChanged = inputs.watch(ofFields);
    this.solver = directSolver(this.matrix, { tolerance: TOLERANCE });
    this.condensation = new Condensation(workspace, fields.all, bound(model.linearized), inputs);
    this.stored = stored.length > 0 ? new MassMatrix(workspace, fields.all, stored, inputs) : undefined;
    this.room = [0, 1].map(() => workspace.vector(fields.all.size));
  }

  get size(): number {
    return this.x.length;
  }

  /** Takes up the state `x` that solves a stage, or the steady equations. */
  moveTo(x: Float64Array, stage?: Pick<Stage, "time" | "length" | "history">): void {
    const { nonlinear } = this.model;
    for (const { model, setTime } of this.all) {
      setTime?.(stage?.time ?? 0);
      if (stage) model.storage?.rate.set(stage);
    }
    this.x.set(x);
    [this.isFactored, this.areLoadsStale] = [false, true];
    if (!nonlinear) return;
    nonlinear.point.set(x);
    this.derivatives.clear();
    for (const [i, { values }] of nonlinear.latest) values.set(this.model.fields().extract(x)[i ? "p2" : "p1"].values);
  }

  /** Overwrites a load with the solution for it. */
  solve(load: Float64Array): void {
    if (!this.isFactored) this.factor();
    const [right, x] = this.room;
    right.set(load);
    this.condensation.solve(this.solver, right, x.fill(0), {}, false);
    load.set(x);
  }

  /** Overwrites a vector with the derivative of the stage's rate of storage times it. */
  applyStorage(vector: Float64Array): void {
    const [x, product] = this.room;
    x.set(vector);
    product.fill(0);
    this.stored?.apply(x, product);
    vector.set(product);
  }

  derivativeOf(reading: FlowReading): SparseVector {
    // Those of flows and wells follow the data of their time.
    if (!("at" in reading)) return derivativeOf(this.model, reading, this.x);
    return memo(this.derivatives, reading, () => derivativeOf(this.model, reading, this.x));
  }

  movedLoads(): readonly CellColumns[] {
    for (const [k, load] of this.areLoadsStale ? this.loads.entries() : []) {
      load.clear();
      load.add(this.model.fields().all, this.residuals[0], 1);
      load.add(this.all[k + 1].model.fields().all, this.residuals[k + 1], -1);
    }
    this.areLoadsStale = false;
    return this.loads;
  }

  /** For each moved model, how far it shifts the start of some `idle` wells, whose mean it weights otherwise. */
  startLoads(idle: readonly string[]): CellColumns[] {
    return this.all.slice(1).map(({ model: moved }) => {
      const load = new CellColumns(moved.mesh.cellCount);
      for (const [k, { process, atRest }] of this.model.wells.entries())
        for (const [model, sign] of idle.includes(process.name)
          ? ([
              [moved, 1],
              [this.model, -1],
            ] as const)
          : [])
          load.add(
            model.fields().all,
            model.fields().bind(model.wells[k].atRest.terms(), this.x),
            sign / atRest.weight,
          );
      return load;
    });
  }

  /** For each moved model, each cell's part of what a reading gains by that while the state stays. Only flows gain. */
  directChanges(reading: FlowReading): Float64Array[] {
    if (!("line" in reading)) return [];
    const forms = this.all.map(({ model }) => model.fields().bind(lineIn(model, model.terms, reading.line), this.x));
    const [own, ...others] = sharesOfCells(this.model.mesh, forms);
    return others.map((shares) => shares.map((outflow, cell) => own[cell] - outflow));
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private factor(): void {
    const changed = this.matrixHasChanged();
    if (changed) {
      if (!this.stored && floatingPieces(this.model).length > 0)
        throw new ProblemError(["macro", "boundary"], "sensitivities need a head or a leakage that fixes the level");
      this.matrix.reassemble();
      this.solver.update();
    }
    this.condensation.update(changed);
    this.isFactored = true;
  }
}
