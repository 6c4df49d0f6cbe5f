import type { Coefficient, Sampler } from "@dualpore/fem";
import type { Mesh, Ranks } from "@dualpore/mesh";
import type { FlowMethod, FlowProblem, NetworkName, Process, TransportProblem } from "@dualpore/porous";
import type { ClusterSolvers } from "@dualpore/solvers";
import type { CaseError, Fault } from "../input/issues.ts";
import type { Tree } from "../input/tree.ts";
import type { AnyPlugin, PluginContext } from "../plugins/plugin.ts";
import type { Checker, ReadFile } from "./checker.ts";
import type { CoefficientBinder } from "./coefficients.ts";
import type { Grids } from "./grids.ts";
import type { MeshSpec } from "./mesh.ts";

/** The result of `startPetsc` in `@dualpore/petsc`. */
export interface Cluster extends ClusterSolvers {
  readonly world: Ranks;
  unusedOptions(): string[];
}

/** What a case needs from its surroundings. */
export interface LoadOptions {
  /** Needed if the case names a mesh or a GRDECL file. */
  readonly readFile?: ReadFile;
  /** @internal Reads the files that a deck includes. Default: `readFile`. */
  readonly readIncluded?: ReadFile;
  /** @internal Reads the files of scenarios, on which no checkpoint depends. Default: `readFile`. */
  readonly readAside?: ReadFile;
  /** Bytes that the run may take. A case that needs more is refused before it takes them. Default: no limit. */
  readonly memoryLimit?: number;
  /** Spreads the case over ranks, which must all make the same call, each with its own `memoryLimit`. */
  readonly cluster?: Cluster;
  /** They add sections to the case. Default: those that it was parsed with. */
  readonly plugins?: readonly AnyPlugin[];
}

/** A plugin whose section the case has, on one mesh. */
export interface BoundPlugin {
  readonly plugin: AnyPlugin;
  readonly context: PluginContext;
  readonly processes: readonly Process[];
}

/** The times, in order, on which steps must end to follow the data. */
export interface DataTimes {
  readonly jumps: readonly number[];
  /** The times at which they jump or bend. */
  readonly breakpoints: readonly number[];
  /** Between these and the breakpoints, all data are nearly straight. */
  readonly knots: readonly number[];
}

/** The span of a run in time. */
export interface Timeline extends DataTimes {
  readonly end: number;
  /** How many steps there are, if they are fixed. */
  readonly steps?: number;
  /** The times on which steps end, from 0. If they are not fixed, others come between. */
  readonly times: readonly number[];
  /** Where another run's steps are among the `times`: those that it had of itself. */
  readonly ownTimes?: readonly number[];
  /** Where fixed steps repeat another run's: the jumps across which those kept their pace. */
  readonly paced?: readonly number[];
  /** Whether the flow has a memory, and is stepped by a `TransientFlow`. */
  readonly stores: boolean;
  /** Whether there is a history. */
  readonly records: boolean;
  /** The times of the summary's history, if the case names them. */
  readonly report?: readonly number[];
  /** Whether the fields are written at the end of a step, which began at the time `from`. */
  isOutput(step: number, time: number, from: number): boolean;
}

/** The steps that a run has taken, for another to take too. */
export type Steps = Pick<Timeline, "times" | "jumps" | "breakpoints" | "paced">;

/** A case with its files read, applied to one mesh. The features fill in `problem` and what follows it. */
export interface Model<Spec = unknown> {
  readonly checker: Checker;
  readonly document: { readonly tree: Tree; error(faults: readonly Fault[]): CaseError };
  readonly spec: Spec & { readonly mesh: MeshSpec };
  readonly grids: Grids;
  readonly mesh: Mesh;
  /** What `t` and `c` stand for in the flow's coefficients. `micro` is c in that network's density. */
  readonly bindings: { live: boolean; time: number; concentration: Sampler; micro: Sampler };
  /** Binds the coefficients of the flow's matrix. If one changes in time, the matrix is assembled at each step. */
  readonly medium: CoefficientBinder;
  /** Binds those of its load alone: sources, forces and boundary values. */
  readonly loads: CoefficientBinder;
  readonly problem: FlowProblem;
  readonly method: FlowMethod;
  readonly transport?: TransportProblem;
  /** Of the networks in which paths are traced. */
  readonly porosities?: Readonly<Record<NetworkName, Coefficient | undefined>>;
  readonly plugins?: readonly BoundPlugin[];
  /** A steady run has none. */
  readonly timeline?: Timeline;
}
