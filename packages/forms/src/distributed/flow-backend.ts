import type { MeshPart } from "@dualpore/mesh";
import { ProblemError } from "../errors.ts";
import { DEFAULT_TOLERANCE, type LinearResult, LOAD_TO_VELOCITY } from "../flow/backends.ts";
import { flowForm } from "../flow/form.ts";
import type { FlowSolverOptions } from "../flow/problem.ts";
import type { FlowSystem } from "../flow/system.ts";
import { SharedLayout } from "./layout.ts";
import type { ClusterSolvers } from "./linear-solvers.ts";
import { nodesOf } from "./nodes.ts";
import { diagonalBlock, SharedPreconditioner } from "./preconditioner.ts";
import { ScaledSystem } from "./scaled-system.ts";

const NOT_DISTRIBUTED = "cannot be solved with PETSc";

function refuseUndistributed({ model: { method, mesh }, fields }: FlowSystem): void {
  if (mesh.part?.rim) throw new RangeError("A part of a mesh must go through trimPart before it is solved on");
  if (method.form !== flowForm) throw new ProblemError(["method", "form"], `a replaced form ${NOT_DISTRIBUTED}`);
  if (fields.unknowns.fields.every(({ space }) => space.ties.length === 0)) return;
  throw method.family === "cg"
    ? new ProblemError(
        ["method", "family"],
        `cg with hanging nodes or unlike orders needs multipliers, which ${NOT_DISTRIBUTED}; use dg`,
      )
    : new ProblemError(["method", "hangingNodes"], `multipliers ${NOT_DISTRIBUTED}; subfacets give the same fields`);
}

/** Solves the flow on a mesh that ranks share. It keeps its preconditioner for as long as the matrix stays. */
export class ClusterBackend {
  readonly layout: SharedLayout;
  private readonly system: FlowSystem;
  private readonly options: FlowSolverOptions;
  private readonly solvers: ClusterSolvers;
  private readonly scaled: ScaledSystem;
  private preconditioner: SharedPreconditioner | undefined;
  private revision = -1;
  private name = "";

  constructor(system: FlowSystem, options: FlowSolverOptions) {
    if (!options.cluster) throw new RangeError("A part of a mesh needs the solver option cluster");
    refuseUndistributed(system);
    this.system = system;
    this.options = options;
    this.solvers = options.cluster;
    this.layout = SharedLayout.of((system.model.mesh.part as MeshPart).ranks, system.fields.unknowns);
    this.scaled = new ScaledSystem(system.matrix, this.layout);
  }

  solve(x: Float64Array): LinearResult {
    if (this.revision !== this.system.revision) this.prepare();
    this.options.onProgress?.({ stage: "iterate" });
    const { iterations, residual } = this.scaled.solve(this.system.load, x);
    return { report: { name: this.name, iterations, converged: true, residual }, tieMultipliers: new Float64Array(0) };
  }

  release(): void {
    this.scaled.release();
    this.preconditioner?.coarse.solver?.release();
    this.revision = -1;
  }

  private prepare(): void {
    const { system, solvers } = this;
    const { matrix, fields } = system;
    const { tolerance = DEFAULT_TOLERANCE, maxIterations = 1000, onProgress } = this.options;
    onProgress?.({ stage: "precondition" });
    const schur = system.schur();
    const writeDiagonal = (out: Float64Array): void => {
      for (const field of fields.unknowns.fields) {
        const source = fields.velocities.includes(field) ? matrix : schur;
        diagonalBlock(source, field).diagonal(fields.unknowns.part(out, field));
      }
    };
    const velocity = fields.velocities.reduce(
      (sum, { space, components }) => sum + nodesOf(space).own.length * components,
      0,
    );
    const { method, preconditioner } = this.scaled.prepare(solvers, writeDiagonal, {
      preconditioner: () => {
        this.preconditioner ??= new SharedPreconditioner(matrix, schur, fields);
        return this.preconditioner.prepare(solvers);
      },
      focus: { length: velocity, factor: LOAD_TO_VELOCITY },
      symmetric: true,
      splits: { velocity, pressure: this.layout.own.length - velocity },
      defaults: {
        ksp_type: "gmres",
        ksp_pc_side: "right",
        ksp_rtol: String(tolerance),
        ksp_max_it: String(maxIterations),
        pc_type: "shell",
      },
    });
    const coarse = this.preconditioner?.coarse.solver?.preconditioner;
    this.name = `PETSc ${method} with ${coarse ? `node patches and ${coarse}` : preconditioner}`;
    this.revision = system.revision;
  }
}
